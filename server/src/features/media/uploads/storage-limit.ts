import { groupBy } from '../../../common/collections';
import { fromJson } from '../../../common/json';
import { FILE } from '../../../common/uids';
import type { Move } from '../../../core/ownership/derive';
import { formatsOf, SIZE_UNIT, type StoredObject } from '../../../strapi/app/stored-files';
import { lockValues } from '../../../strapi/database/locks/values';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { from, type Query, run, tableOf } from '../../../strapi/database/sql';
import { assertQuota } from '../../organizations/quotas';

export const bytesOf = (objects: Array<Record<string, unknown>>): number =>
  objects.reduce(
    (sum, { size }) => sum + Math.max(0, Math.round(Number(size) * SIZE_UNIT) || 0),
    0
  );

export const formatsIn = (formats: unknown): StoredObject[] =>
  formatsOf({ formats }).map(([, format]) => format);

const filesOf = (organization: number): Query =>
  from(tableOf(FILE)).where(ORGANIZATION_COLUMN, organization);

const bytesWithoutFormats = async (organization: number): Promise<number> =>
  bytesOf(await run(filesOf(organization).sum({ size: 'size' })));

/** The total is computed on each call, because a stored counter could drift from the files. */
export async function usedBytes(organization: number): Promise<number> {
  const all = await run<unknown[]>(filesOf(organization).whereNotNull('formats').pluck('formats'));
  return (await bytesWithoutFormats(organization)) + bytesOf(all.map(fromJson).flatMap(formatsIn));
}

/** Call after the organization's files have grown, in the same transaction. */
export const assertFits = (organization: number): Promise<void> =>
  assertQuota('storage', organization, async () => {
    await lockValues(organization, ['storage']);
    return usedBytes(organization);
  });

/**
 * An early check, so that a file that cannot fit is not sent to the provider. `assertFits` makes
 * the final check when the row is written.
 */
export const assertMayFit = (organization: number, file: StoredObject): Promise<void> =>
  assertQuota(
    'storage',
    organization,
    async () => (await bytesWithoutFormats(organization)) + bytesOf([file])
  );

/**
 * Checks the storage limit of each organization that receives files. Adopted files are not checked,
 * like imported ones, because they are already stored and only get an owning group.
 */
export async function assertMovedFilesFit(moves: Move[]): Promise<void> {
  const arriving = moves.filter(
    ({ type, from, to }) =>
      type.uid === FILE && from.organization !== null && from.organization !== to.organization
  );
  for (const [organization] of groupBy(arriving, ({ to }) => to.organization))
    if (organization !== null) await assertFits(organization);
}
