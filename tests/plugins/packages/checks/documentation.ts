import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { ROOT } from '../../../support/database';
import { dependencies } from '../package.json';

const APP = join(__dirname, '../app');

it('documents the very files and versions that are tested', () => {
  const page = readFileSync(join(ROOT, 'docs/plugins.md'), 'utf8');
  const files = readdirSync(APP, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.js'))
    .map((path) => `// ${path}\n${readFileSync(join(APP, path), 'utf8')}`);

  expect(files).toHaveLength(7);
  for (const file of files) expect(page).toContain(file);
  for (const [name, version] of Object.entries(dependencies))
    expect(page).toMatch(new RegExp(`\`${name}\` +\\| ${version} `));
});
