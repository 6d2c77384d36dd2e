import { groupBy } from '../../common/collections';
import { currentAccess } from '../../core/context/current-access';
import type { Crossing } from '../../core/ownership/cross-links';
import { versionsOf } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { accessibleIds } from '../../core/read/visible';
import { readLockedRows } from '../../core/write/locks';
import { isPartOfEntry, linkChanges } from '../../core/write/relations';
import type { WriteSteps } from '../../core/write/steps';
import { idsMatching, type Statement } from '../../strapi/patches/calls';
import {
  assertNoLibraryLinks,
  libraryLinksEndedBy,
  libraryLinksTo,
  setLibraryLinksAside,
} from './in-use';
import { libraryIds } from './libraries';
import { settleLinkStatus } from './link-status';
import { leadsFromLibrary, leadsToLibrary } from './linkable';
import { isLibraryEntry } from './rules';

const removes = ({ draftAndPublish }: ScopedType, { type, data: [changes] }: Statement): boolean =>
  type === 'delete' || (type === 'update' && draftAndPublish && changes?.publishedAt === null);

/** Keeps tenants' links to library entries intact, or refuses a write that would break them. */
export const libraryWriteSteps: WriteSteps = {
  async document(write) {
    const type = scopedType(write.uid);
    if (!type?.library || write.versions.length === 0) return undefined;
    if (write.owner && write.willCopy) return setLibraryLinksAside(type, write.versions);
    // Only the platform sees tenants' links to a library entry, so its clone would copy them.
    if (write.action !== 'clone' || type.draftAndPublish || !(await currentAccess()).everything)
      return undefined;
    return setLibraryLinksAside(
      type,
      await readLockedRows(type.uid, 'replace', () =>
        versionsOf(type.uid, [write.documentId as string])
      )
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
    await assertNoLibraryLinks(await libraryLinksTo(type.uid, writable));
    return undefined;
  },

  async relations(relations, _, write) {
    if (isPartOfEntry(write) || linkChanges(write, relations).length === 0) return undefined;
    return () => settleLinkStatus({ uid: relations.uid, id: relations.id }, write);
  },

  async moved(moves) {
    for (const [type, own] of groupBy(moves, (move) => move.type))
      await assertNoLibraryLinks(await libraryLinksEndedBy(type, own));
  },
};

/** Returns a test for the links that may cross organizations: those to or from a library entry. */
export async function allowedLibraryLinks(): Promise<(crossing: Crossing) => boolean> {
  const libraries = await libraryIds();
  return (crossing) =>
    (leadsToLibrary(crossing) &&
      isLibraryEntry(scopedType(crossing.target), crossing.to, libraries)) ||
    (leadsFromLibrary(crossing.link) &&
      isLibraryEntry(scopedType(crossing.from.uid), crossing.from, libraries));
}
