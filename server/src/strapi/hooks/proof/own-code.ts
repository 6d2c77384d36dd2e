import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { resolveAsStrapi } from '../../app/packages';

/** Tells whether a function is in one of Strapi's packages, as opposed to the app's stand-in for it. */
export function ownCodeOf(name: string): (fn: unknown) => boolean {
  let sources: string[] | undefined;
  function read(): string[] {
    const folder = join(dirname(resolveAsStrapi(`${name}/package.json`)), 'dist/server');
    return readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => /\.c?js$/.test(file))
      .map((file) => readFileSync(join(folder, file), 'utf8'));
  }
  return (fn) => (sources ??= read()).some((source) => source.includes(String(fn)));
}
