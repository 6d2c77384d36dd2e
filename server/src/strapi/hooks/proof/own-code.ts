import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { resolveAsStrapi } from '../../app/packages';
import { patches } from '../patch';
import { methodName, type Place } from '../places';

/** The first patch in these places that other code has replaced, or wrapped in turn. */
export const replacedIn = (places: Place[]): string | undefined =>
  [...patches()].find(
    ([, { place, method, layers }]) =>
      places.some(({ name }) => name === place.name) && place.find()?.[method] !== layers.at(-1)
  )?.[0];

function sourceOf(name: string): string {
  const folder = join(dirname(resolveAsStrapi(`${name}/package.json`)), 'dist/server');
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.c?js$/.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'))
    .join();
}

/** The first method in these places that, under its patches, is not in that package of Strapi's. */
export function foreignIn(packageName: string, places: Place[], only?: string): string | undefined {
  const source = sourceOf(packageName);
  for (const place of places) {
    const object = place.find();
    for (const method in object) {
      if (only && method !== only) continue;
      const [name, fn] = [methodName(place, method), object[method]];
      const layers = patches().get(name)?.layers;
      if (
        typeof fn === 'function' &&
        !source.includes(String(layers?.includes(fn) ? layers[0] : fn))
      )
        return name;
    }
  }
  return undefined;
}
