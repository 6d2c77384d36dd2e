import { groupBy } from '../../common/collections';
import { currentReach } from '../../core/context/reach';
import type { Crossing } from '../../core/ownership/cross-links';
import { versionsOf } from '../../core/ownership/versions';
import { ownedType } from '../../core/plan/registry';
import type { OwnedType } from '../../core/plan/scoped-types';
import { accessibleIds } from '../../core/read/visible';
import { readHeld } from '../../core/write/locks';
import { isPartOfEntry, linkChanges } from '../../core/write/relations';
import type { WriteSteps } from '../../core/write/steps';
import { idsMatching, type Statement } from '../../strapi/hooks/calls';
import { assertNoLoans, loansAmong, loansEndedBy, setLoansAside } from './in-use';
import { leadsFromLibrary, leadsToLibrary } from './lendable';
import { libraryIds } from './libraries';
import { settleLinkStatus } from './link-status';
import { isLent } from './rules';

const removes = ({ draftAndPublish }: OwnedType, { type, data: [changes] }: Statement): boolean =>
  type === 'delete' || (type === 'update' && draftAndPublish && changes?.publishedAt === null);

/** A library's entries keep the links that tenants have to them. */
export const libraryWriteSteps: WriteSteps = {
  async document(write) {
    const type = ownedType(write.uid);
    if (!type?.library || write.versions.length === 0) return undefined;
    if (write.owner && write.willCopy) return setLoansAside(type, write.versions);
    // Only the platform sees tenants' links to a library's row, and a clone would take them along.
    if (write.action !== 'clone' || type.draftAndPublish || !(await currentReach()).everything)
      return undefined;
    return setLoansAside(
      type,
      await readHeld(type.uid, 'replace', () => versionsOf(type.uid, [write.documentId as string]))
    );
  },

  async statement(statement, { type, ownDocument }) {
    if (
      !type?.library ||
      !(ownDocument?.owner ? statement.type === 'delete' : removes(type, statement))
    )
      return undefined;
    const writable = async (): Promise<number[]> => [
      ...(await accessibleIds(type.uid, await idsMatching(statement), 'write')),
    ];
    await assertNoLoans(await loansAmong(type.uid, writable));
    return undefined;
  },

  async relations(relations, _, write) {
    if (isPartOfEntry(write) || linkChanges(write, relations).length === 0) return undefined;
    return () => settleLinkStatus({ uid: relations.uid, id: relations.id }, write);
  },

  async moved(moves) {
    for (const [type, own] of groupBy(moves, (move) => move.type))
      await assertNoLoans(await loansEndedBy(type, own));
  },
};

/** A link may join a tenant's entry and a library's. */
export async function allowedLibraryLinks(): Promise<(crossing: Crossing) => boolean> {
  const libraries = await libraryIds();
  return (crossing) =>
    (leadsToLibrary(crossing) && isLent(ownedType(crossing.target), crossing.to, libraries)) ||
    (leadsFromLibrary(crossing.link) &&
      isLent(ownedType(crossing.from.uid), crossing.from, libraries));
}
