import type { OrganizationRef } from '../../common/organization';
import { ORGANIZATION } from '../../common/uids';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { from, run, tableOf } from '../../strapi/database/sql';

type EntryOrganization = Pick<OrganizationRef, 'documentId' | 'slug'>;

/**
 * Reads an entry's organization, unscoped. It uses SQL, as Strapi does not know the owner columns.
 */
export function organizationOfEntry(
  uid: string,
  documentId: string
): Promise<EntryOrganization | undefined> {
  return run(
    from(`${tableOf(uid)} as t`)
      .join(`${tableOf(ORGANIZATION)} as o`, 'o.id', `t.${ORGANIZATION_COLUMN}`)
      .where('t.document_id', documentId)
      .first({ documentId: 'o.document_id', slug: 'o.slug' })
  );
}
