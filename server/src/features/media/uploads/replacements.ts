import { toRowId } from '../../../common/ids';
import { FILE, FOLDER } from '../../../common/uids';
import { type Version, versionsAround } from '../../../core/ownership/versions';
import { readHeld } from '../../../core/write/locks';
import { formatsToCome, type StoredObject } from '../../../strapi/app/stored-files';
import { rehearseIf } from '../../../strapi/database/rehearsal';
import { from, type Query, run, tableOf } from '../../../strapi/database/sql';
import { deleteStored, readStored, writeStored } from '../../../strapi/database/store';
import { readValues } from '../../../strapi/database/table-rows';
import { atomically } from '../../../strapi/database/transactions';
import { refusal } from '../../../strapi/host/errors';
import { limitOf } from '../../organizations/quotas';
import { handToFolder } from '../ownership/folders';
import { liftFiles } from '../ownership/relocation';
import { assertFits, bytesOf, formatsIn, UNIT } from './storage-limit';
import { requireWritable } from './uploads';

// A replacement overwrites the old contents before Strapi writes the row, and so cannot be refused
// then. It books its room first, in the row's size, which Strapi corrects at the end.

/** After this long, a replacement that has not ended is taken to have died with its process. */
const LEASE_MS = 10 * 60_000;

const leaseOf = (id: number): string => `replacing_${id}`;
const rowOf = (id: number): Query => from(tableOf(FILE)).where({ id });

/** Two at once would overwrite each other's booking. */
async function takeTurn(id: number): Promise<void> {
  if (Date.now() - ((await readStored<number>(leaseOf(id))) ?? 0) < LEASE_MS)
    throw refusal(
      'WRITE_CONFLICT',
      'This file is being replaced. Send yours again once that has ended.'
    );
  await writeStored(leaseOf(id), Date.now());
}

/** Gives the size that the row had, if it has to grow. */
async function book(id: number, wanted: number): Promise<{ size: unknown } | undefined> {
  const [file] = await readValues(FILE, [id]);
  const formats = bytesOf(formatsIn(file.formats));
  if (wanted <= bytesOf([file]) + formats) return undefined;
  await run(rowOf(id).update({ size: (wanted - formats) / UNIT }));
  return { size: file.size };
}

async function isLimited(rows: Version[]): Promise<boolean> {
  for (const { organization } of rows)
    if (organization !== null && (await limitOf('storage', organization)) < Infinity) return true;
  return false;
}

/** Refuses what writing the row would. Call the result when the replacement has ended. */
export async function vetReplacement(
  id: number,
  incoming: StoredObject
): Promise<((failed: boolean) => Promise<void>) | undefined> {
  const folders = [toRowId(incoming.folder) ?? []].flat();
  const limited = await isLimited([
    ...(await versionsAround(FILE, [id])),
    ...(await versionsAround(FOLDER, folders)),
  ]);
  if (!limited && folders.length === 0) return undefined;
  const wanted = limited ? bytesOf([incoming, ...(await formatsToCome(incoming))]) : 0;

  const before = await atomically(async () => {
    const [{ organization }] = await readHeld(FILE, 'change', () => versionsAround(FILE, [id]));
    if (limited) await takeTurn(id);
    const grown = await book(id, wanted);
    if (grown && organization !== null) await assertFits(organization);
    for (const folder of await requireWritable(FOLDER, folders))
      await rehearseIf(true, () => liftFiles([id]).then(() => handToFolder(folder, [id], [])));
    return grown;
  });
  return async (failed) => {
    if (failed && before) await run(rowOf(id).update(before));
    if (limited) await deleteStored(leaseOf(id));
  };
}
