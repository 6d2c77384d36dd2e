import { FILE, FOLDER } from '../../common/uids';
import { rowsOf } from '../../core/ownership/organization-rows';
import { scopedTypes } from '../../core/plan/registry';
import { countOf } from '../../strapi/database/sql';
import type { Inventory, Organization } from '../../types';
import { countGroups, countMembers } from './quotas';

export async function inventoryOf({
  id,
  documentId,
  name,
  slug,
}: Pick<Organization, 'id' | 'documentId' | 'name' | 'slug'>): Promise<Inventory> {
  const counts: Record<string, number> = {};
  for (const type of scopedTypes()) {
    const count = await countOf(rowsOf(type, id), 'v.document_id');
    if (count > 0) counts[type.uid] = count;
  }
  const { [FILE]: files = 0, [FOLDER]: folders = 0, ...entries } = counts;
  return {
    organization: { documentId, name, slug },
    groups: await countGroups(id),
    members: await countMembers(id),
    entries,
    files,
    folders,
  };
}
