import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';

const app = resolve(process.env.PLAYGROUND ?? 'playground', 'package.json');
const asStrapi = createRequire(createRequire(app).resolve('@strapi/strapi/package.json'));

function mentions(name, file, text = '') {
  const path = join(dirname(asStrapi.resolve(`@strapi/${name}/package.json`)), 'dist/admin', file);
  const found = existsSync(path) && readFileSync(path, 'utf8').includes(text);
  if (!found && !process.env.PLAYGROUND) throw new Error(`The usual Strapi has no ${file} ${text}`);
  return found;
}

/** What the panel of an older Strapi lacks. */
export const PANEL_HAS = {
  addedFilters: mentions('admin', 'admin/src/constants.js', 'inject-in-filters'),
  newLibrary: mentions('upload', 'index.js', 'useLegacyMediaLibrary'),
};
