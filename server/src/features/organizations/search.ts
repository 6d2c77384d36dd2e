import type { OrganizationRef } from '../../common/organization';
import { ORGANIZATION } from '../../common/uids';
import { idsFound } from '../../core/api/search';
import { host } from '../../strapi/host/host';

const orderBy = ['name', 'id'];

/** The ids of the caller's organizations whose name or slug contains the text, sorted by name. */
export const organizationsFound = (
  text: string,
  narrowing: { where?: object; limit?: number }
): Promise<number[]> =>
  idsFound(ORGANIZATION, { text, fields: ['name', 'slug'], orderBy, ...narrowing });

export async function organizationRows(ids: number[]): Promise<OrganizationRef[]> {
  const rows: OrganizationRef[] = await host()
    .db.query(ORGANIZATION)
    .findMany({
      select: ['id', 'documentId', 'name', 'slug', 'state'],
      where: { id: ids },
      orderBy,
    });
  return rows.map((row) => ({ ...row, state: row.state || 'active' }));
}
