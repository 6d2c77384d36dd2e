import { setting } from '../config';
import { fillMissingSlugs } from '../isolation/directory/organization-writes';
import { rebuildOwners } from '../isolation/ownership/rebuild';
import { ownedTypes } from '../isolation/schema/registry';
import { resumeChecks } from '../isolation/writes/suspension';
import type { OwnedType } from '../rules/schema/owned-types';
import { ORGANIZATION, PLUGIN_ID } from '../rules/uids';
import { host } from '../strapi/app/host';
import { createAppLock } from '../strapi/database/locks';
import { tableOf } from '../strapi/database/sql';
import { hasTable } from '../strapi/database/tables';
import type { LastStart } from '../strapi/hooks/start-up';

/** What the last complete start left behind. */
interface SavedState {
  tablePrefix: string;
  /** The path of each type whose stored owners have been kept up to date since. */
  paths: Record<string, string | undefined>;
}

const KEY = { type: 'plugin', name: PLUGIN_ID, key: 'state' };

export async function savedState(): Promise<SavedState | undefined> {
  if (!(await hasTable(tableOf('strapi::core-store')))) return undefined;
  return ((await host().store.get(KEY)) as SavedState | null) ?? undefined;
}

async function save(types: OwnedType[]): Promise<void> {
  const paths = Object.fromEntries(types.map(({ uid, path }) => [uid, path.join('.')]));
  await host().store.set({
    ...KEY,
    value: { tablePrefix: setting('tablePrefix'), paths } satisfies SavedState,
  });
}

export const distrustOwners = (): Promise<void> => save([]);

/** Migrations, and a start without the plugin, can change relations behind its back. */
export async function distrustIfNeeded({
  contentTypes,
  migrationsPending,
}: LastStart): Promise<void> {
  if ((await savedState()) && (migrationsPending || !contentTypes?.[ORGANIZATION]))
    await distrustOwners();
}

/** Resumes the write checks, and derives every owner that is missing or may be out of date. */
export async function settleOwners(): Promise<void> {
  if (resumeChecks()) await distrustOwners();
  await createAppLock();
  await fillMissingSlugs();
  const paths = (await savedState())?.paths ?? {};
  await rebuildOwners(({ uid, path }) => paths[uid] !== path.join('.'));
  await save(ownedTypes());
}
