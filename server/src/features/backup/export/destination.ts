import { FILE, FOLDER, GROUP } from '../../../common/uids';
import { GROUP_COLUMN } from '../../../strapi/database/owner-columns';
import { type Values, valuesOf } from '../../../strapi/database/table-rows';
import { isComponent } from '../../../strapi/host/host';
import type { LostLinks } from '../../../types';
import { leadsFromLibrary } from '../../sharing/linkable';
import { type ArchivedRow, MAX_PART_ITEMS, PART_BYTES } from '../archive/format';
import { withMarks } from '../archive/marks';
import type { WritePart } from '../archive/part-writer';
import type { CopyDestination } from '../reader';
import { contains, positionOf } from '../reader/ids';
import { canBeOutside, isMemberList } from '../reader/outsiders';
import type { Selection } from '../reader/selection';
import { shownLinks, shownValues, type View } from '../reader/view';
import { noteFiles, portableFile } from './files';
import { archivedLinks } from './links';

function portable(uid: string, row: Values, isShared: boolean): ArchivedRow {
  if (uid === FILE) return portableFile(row, isShared);
  // Folder paths are numbered across all tenants, so an import assigns new ones.
  return uid === FOLDER ? { ...row, pathId: undefined, path: undefined } : row;
}

/**
 * Writes rows and links as the parts of an archive. It also lists the files in the temporary folder
 * `scratch`, so that their contents can be fetched later.
 */
export function toArchiveParts(
  selection: Selection,
  write: WritePart,
  scratch: string,
  lost: LostLinks[],
  view?: View
): CopyDestination {
  const { rows, owned } = selection;
  return {
    async takeRows(uid, page) {
      const ids = page.rows.map(({ id }) => id as number);
      const values = valuesOf(uid, page.rows);
      if (uid === FILE) await noteFiles(scratch, values);
      const bare = values.map((row, at) => portable(uid, row, !contains(owned, uid, ids[at])));
      const groupAt = (id: unknown): number | undefined => positionOf(rows.get(GROUP), Number(id));
      const marked = await withMarks(uid, ids, bare, groupAt);
      const items = view
        ? marked.map((row, at) => shownValues(view, uid, row, groupAt(page.rows[at][GROUP_COLUMN])))
        : marked;
      const bytes = await write({ kind: 'rows', model: uid, items });
      return Math.min(MAX_PART_ITEMS, Math.ceil((ids.length * PART_BYTES) / bytes));
    },

    chooseLinks(relation) {
      const { uid, components } = relation;
      if (isMemberList(relation) || view?.hides(uid, relation.attribute)) return {};
      const startsOutside = canBeOutside(uid) || isComponent(uid) || leadsFromLibrary(relation);
      return { from: owned.get(uid), to: startsOutside && !components ? owned : undefined };
    },

    async takeLinks(relation, links) {
      const all = await archivedLinks(selection, relation, links, lost);
      const items = view ? shownLinks(view, relation, all) : all;
      await write({ kind: 'links', model: relation.uid, attribute: relation.attribute, items });
    },
  };
}
