import { host } from '../../host/host';
import { dialect } from '../../database/sql';
import { patches } from '../patch';
import { methodName, part, SERVER } from '../places';
import { syncSteps } from '../start-up';
import { proveRequestContext } from './request';
import { proveRows, type RunAsStranger } from './rows';
import { withTrials } from './trial-list';
import { attempt } from './trials';
import { noteUntestedVersion, type Untried } from './versions';

export const hooksFailed = (faults: string[]): Error =>
  new Error(
    `strapi-plugin-tenancy refuses to serve, because its hooks into Strapi did not take effect ` +
      `(${faults.join('; ')}). If your app or a plugin replaces these parts in bootstrap, have the ` +
      'replacement call the function that it finds there, or replace them in register. Otherwise ' +
      'update the plugin, or go back to the Strapi version that you had.'
  );

/** The steps of a start that have to be over by now. */
function missedSteps(): string[] {
  const methods = [methodName(SERVER, 'initRouting')];
  if (dialect() === 'mysql') methods.push(methodName(part('db', 'dialect'), 'initialize'));
  return [
    ...methods.filter((name) => !patches().get(name)?.calledAs),
    ...(['beforeSync', 'afterSync'] as const).filter((step) => !syncSteps().has(step)),
  ];
}

/** The methods that are again what they were before a patch. */
const undoneMethods = (): string[] =>
  [...patches()]
    .filter(([, { place, method, layers }]) => layers.slice(0, -1).includes(place.find()?.[method]))
    .map(([name]) => name);

/** Other code may wrap a patch in turn. Only a call that came through shows that it does. */
function warnOfReplacements(): void {
  const names = [...patches()]
    .filter(
      ([, { place, method, layers, calledAs }]) =>
        ![layers.at(-1), calledAs].includes(place.find()?.[method])
    )
    .map(([name]) => name);
  if (names.length === 0) return;
  host().log.warn(
    `[tenancy] Your app or a plugin replaced ${names.join(', ')} after strapi-plugin-tenancy had hooked there. ` +
      'Isolation holds only if each replacement calls the function that it found. To be safe ' +
      'either way, replace it in register, or in an extension.'
  );
}

/** Stops start-up if Strapi goes past a patch, and logs what could not be shown either way. */
export async function proveHooks(asStranger: RunAsStranger): Promise<void> {
  const undone = undoneMethods();
  const faults = [
    ...(await proveRows(asStranger)),
    ...(await proveRequestContext()),
    ...missedSteps().map((name) => `not called: ${name}`),
    ...undone.map((name) => `undone: ${name}`),
  ];
  const untried: Untried[] = [];
  await withTrials(async (trials) => {
    for (const trial of trials.filter(({ patch }) => !undone.includes(patch))) {
      const outcome = await attempt(trial);
      if (outcome === 'passed by') faults.push(`not called: ${trial.patch}`);
      else if (outcome !== 'arrived') untried.push({ patch: trial.patch, ...outcome });
    }
  });
  if (faults.length > 0) throw hooksFailed([...new Set(faults)]);
  warnOfReplacements();
  noteUntestedVersion(untried);
}
