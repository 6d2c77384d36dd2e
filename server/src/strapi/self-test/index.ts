import { type Patch, patches } from '../hooks/patch';
import { host } from '../host/host';
import { readAsStranger, type RunAsStranger } from './stranger';
import { warnOfUntestedVersion } from './versions';

export const hooksFailed = (faults: string[]): Error =>
  new Error(
    `strapi-plugin-tenancy refuses to serve, because its hooks into Strapi did not take effect ` +
      `(${faults.join('; ')}). If your app or a plugin replaces these parts in bootstrap, have the ` +
      'replacement call the function that it finds there, or replace them in register. Otherwise ' +
      'update the plugin, or go back to the Strapi version that you had.'
  );

const patchesWhere = (test: (patch: Patch, current: unknown) => boolean): string[] =>
  [...patches()]
    .filter(([, patch]) => test(patch, patch.place.find()?.[patch.method]))
    .map(([name]) => name);

/** The method is again a function that it was before a patch. */
const isUndone = ({ layers }: Patch, current: unknown): boolean =>
  layers.slice(0, -1).includes(current);

/** Other code may wrap a patch in turn. Only a call that came through shows that it does. */
const isReplaced = ({ layers, calledAs }: Patch, current: unknown): boolean =>
  current !== layers.at(-1) && current !== calledAs;

function warnOfReplacements(): void {
  const names = patchesWhere(isReplaced);
  if (names.length === 0) return;
  host().log.warn(
    `[tenancy] Your app or a plugin replaced ${names.join(', ')} after strapi-plugin-tenancy had hooked there. ` +
      'Isolation holds only if each replacement calls the function that it found. To be safe ' +
      'either way, replace it in register, or in an extension.'
  );
}

/** Stops the start if a stranger can read a row, or if a patch was undone. */
export async function runSelfTest(asStranger: RunAsStranger): Promise<void> {
  const faults = [
    ...(await readAsStranger(asStranger)),
    ...patchesWhere(isUndone).map((name) => `undone: ${name}`),
  ];
  if (faults.length > 0) throw hooksFailed(faults);
  warnOfReplacements();
  warnOfUntestedVersion();
}
