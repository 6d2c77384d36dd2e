import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { REFUSALS } from '../server/src/common/refusals';
import { ROOT } from './support/database';

it('documents every refusal with its status, and no other', () => {
  const page = readFileSync(join(ROOT, 'docs/errors.md'), 'utf8');

  const rows = [...page.matchAll(/^\| `(\w+)` +\| (\d+)/gm)].map(([, code, status]) => [
    code,
    Number(status),
  ]);

  expect(Object.fromEntries(rows)).toEqual(REFUSALS);
});
