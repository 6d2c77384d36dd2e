import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { breaksOf } from './interface/breaks';
import { describeInterface, LISTS } from './interface/describe';

let today;

beforeAll(async () => {
  today = await describeInterface();
});

it.each(readdirSync(LISTS))('offers all that %s lists', (list) => {
  const released = JSON.parse(readFileSync(join(LISTS, list), 'utf8'));

  expect(breaksOf(released, today)).toEqual([]);
});
