import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { useApp } from '../support/app';
import { ROOT } from '../support/database';
import { uniqueName } from '../support/fixtures';
import { relation, text } from '../support/schemas';
import { siteOf } from '../support/sites';

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const blocks = [...read('docs/recipes.md').matchAll(/^```js\n(\/\/ (\S+)\n.*?)^```/gms)];
const post = JSON.parse(read('playground/src/api/post/content-types/post/schema.json'));

export const app = useApp({
  graphql: true,
  types: {
    category: { attributes: { name: text } },
    post: {
      tenancy: post.pluginOptions['multi-tenant'],
      ...post.options,
      attributes: {
        ...post.attributes,
        // For the portal to keep to itself.
        memo: { ...text, private: true },
        author: relation('manyToOne', 'plugin::users-permissions.user'),
      },
    },
  },
  files: Object.fromEntries(blocks.map(([, code, path]) => [path, code])),
});

export const DRAFT = { status: 'draft' };
export const newSite = () => siteOf(app, uniqueName('site'));
export const draftsOf = (site) => site.owner.read('posts', { ...DRAFT, sort: 'id' });
