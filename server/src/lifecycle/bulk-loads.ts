import { runUnscoped } from '../isolation/caller/scope';
import { groupsByDocumentId } from '../isolation/directory/groups';
import { type Membership, membershipsOf } from '../isolation/directory/members';
import { storeRole } from '../isolation/directory/memberships';
import { resumeChecks, suspendChecks } from '../isolation/writes/suspension';
import { ACCOUNT_KINDS, ADMIN_USER, GROUP, MEMBER_ROLE } from '../rules/uids';
import { host } from '../strapi/app/host';
import { linkOf } from '../strapi/database/links';
import { countOf, from, run, tableOf } from '../strapi/database/sql';
import { atomically } from '../strapi/database/transactions';
import { hookBulkLoads } from '../strapi/hooks/bulk-loads';
import { saveKeepsakes } from './keepsakes';
import { distrustOwners, settleOwners } from './stored-owners';

type Seat = Membership & { userGroup: string };

const adminSeats = async (): Promise<Seat[]> =>
  (await membershipsOf('adminUser', (query) =>
    query.select({ userGroup: 'g.document_id' })
  )) as Seat[];

/** Strapi's import leaves admin accounts alone, but replaces the groups that list them. */
async function reseat(seats: Seat[]): Promise<void> {
  const { table, sourceColumn, targetColumn, orderColumn } = linkOf(
    GROUP,
    ACCOUNT_KINDS.adminUser.attribute
  );
  for (const [order, seat] of seats.entries()) {
    const [group] = await groupsByDocumentId([seat.userGroup]);
    if (!group || (await countOf(from(tableOf(ADMIN_USER)).where({ id: seat.id }))) === 0) continue;
    const link = { [sourceColumn]: group.id, [targetColumn]: seat.id };
    if ((await countOf(from(table).where(link))) === 0)
      await run(from(table).insert({ ...link, [orderColumn as string]: order + 1 }));
    await storeRole(group, seat, seat.role);
  }
}

let settling: Promise<void> = Promise.resolve();

export const whenSettled = (): Promise<void> => settling;

/** Lets `strapi import` and `strapi transfer` write unchecked, and puts things right afterwards. */
export function settleAfterBulkLoads(): void {
  let seats: Promise<Seat[]> | undefined;

  async function settle(
    committed: Promise<unknown>,
    before: Promise<Seat[]> | undefined
  ): Promise<void> {
    await committed;
    if (before) await atomically(async () => reseat(await before));
    await distrustOwners();
    await settleOwners();
    await saveKeepsakes();
  }

  hookBulkLoads({
    started: suspendChecks,
    async clearing(uid) {
      if (uid === GROUP || uid === MEMBER_ROLE) await (seats ??= adminSeats());
    },
    ended(committed) {
      const before = seats;
      seats = undefined;
      if (!resumeChecks()) return;
      settling = settling
        .then(() => runUnscoped(() => settle(committed, before)))
        .catch((error: unknown) => {
          host().log.error(
            `[tenancy] Imported entries stay hidden until the next start: ${String(error)}`
          );
        });
    },
  });
}
