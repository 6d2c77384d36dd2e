import { isDeepStrictEqual } from 'node:util';

import { setting } from '../../config';
import { fillMissingSlugs } from '../../features/organizations/organization-writes';
import { recordAllTexts, recordedTexts } from '../../features/media/texts/text-rebuild';
import { rebuildOwners } from '../ownership/rebuild';
import { ownedTypes } from '../plan/registry';
import { resumeChecks } from '../write/suspension';
import type { OwnedType } from '../plan/scoped-types';
import { ORGANIZATION } from '../../common/uids';
import { readStored, writeStored } from '../../strapi/database/store';
import type { LastStart } from '../../strapi/hooks/start-up';

/** What the last complete start left behind. */
interface SavedState {
  tablePrefix: string;
  /** The path of each type whose stored owners have been kept up to date since. */
  paths: Record<string, string | undefined>;
  /** The attributes whose files have been kept on record since. */
  texts?: string[];
}

export const savedState = (): Promise<SavedState | undefined> => readStored('state');

async function save(types: OwnedType[], texts: string[]): Promise<void> {
  const paths = Object.fromEntries(types.map(({ uid, path }) => [uid, path.join('.')]));
  await writeStored('state', {
    tablePrefix: setting('tablePrefix'),
    paths,
    texts,
  } satisfies SavedState);
}

export const distrustOwners = (): Promise<void> => save([], []);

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
  await fillMissingSlugs();
  const { paths = {}, texts = [] } = (await savedState()) ?? {};
  await rebuildOwners(({ uid, path }) => paths[uid] !== path.join('.'));
  if (!isDeepStrictEqual(texts, recordedTexts())) await recordAllTexts();
  await save(ownedTypes(), recordedTexts());
}
