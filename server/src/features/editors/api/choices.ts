import type { Role } from '../../../common/roles';
import { GROUP } from '../../../common/uids';
import { idsFound } from '../../../core/api/search';
import { coverage } from '../../../core/context/access';
import { currentAccess } from '../../../core/context/current-access';
import { host } from '../../../strapi/host/host';
import type {
  Choices,
  GroupChoice,
  Named,
  NamedGroup,
  OrganizationChoice,
} from '../../../types/editor';
import { logosOf } from '../../organizations/logos';
import { organizationRows, organizationsFound } from '../../organizations/search';
import { namedGroups } from '../caller/group-paths';
import { withTenantId } from '../caller/narrowing';

export const LIMIT = 30;

type OrganizationRow = Omit<OrganizationChoice, 'logo'> & { id: number };

export async function withLogos(rows: OrganizationRow[]): Promise<OrganizationChoice[]> {
  const logos = await logosOf(rows.map(({ id }) => id));
  return rows.map(({ id, documentId, name, slug, state }) => ({
    documentId,
    name,
    slug,
    state,
    logo: logos.get(id)?.url ?? null,
  }));
}

/**
 * Every organization that the caller can switch to, regardless of the request's tenant selector.
 */
export async function organizationChoices(search: string): Promise<Choices<OrganizationChoice>> {
  const rows = await withTenantId(undefined, async () =>
    organizationRows(await organizationsFound(search, { limit: LIMIT + 1 }))
  );
  return { results: await withLogos(rows.slice(0, LIMIT)), more: rows.length > LIMIT };
}

interface GroupRow extends Named {
  id: number;
  parent: Named | null;
  organization: Named;
}

const orderBy = ['name', 'id'];

async function groupsWith(role: Role): Promise<object> {
  const access = await currentAccess();
  const { whole, groups } = coverage(access, 'group', role);
  return access.everything
    ? { organization: { id: { $notNull: true } } }
    : { $or: [{ id: { $in: groups } }, { organization: { id: { $in: whole } } }] };
}

/**
 * The groups that the caller may put entries in. A contributor may add new entries, and a member
 * may also move existing ones there.
 */
export async function writableGroups(
  where: object,
  limit: number,
  role: Role = 'contributor'
): Promise<GroupChoice[]> {
  const select = ['documentId', 'name'];
  const rows: GroupRow[] = await host()
    .db.query(GROUP)
    .findMany({
      select: ['id', ...select],
      populate: { parent: { select }, organization: { select } },
      where: { $and: [await groupsWith(role), where] },
      orderBy,
      limit,
    });
  const named = await namedGroups(rows.map(({ id }) => id));
  return rows.map(({ id, parent, organization }) => ({
    ...(named.get(id) as NamedGroup),
    parent: parent?.name ?? null,
    organization: { documentId: organization.documentId, name: organization.name },
  }));
}

/** Searches groups by their own name or their organization's. */
export async function groupChoices(search: string, role: Role): Promise<Choices<GroupChoice>> {
  const limit = LIMIT + 1;
  const where = await groupsWith(role);
  const named = await idsFound(GROUP, { text: search, fields: ['name'], where, orderBy, limit });
  const organizations = search ? await organizationsFound(search, { limit: 500 }) : [];
  const matching = { $or: [{ id: named }, { organization: { id: organizations } }] };
  const groups = await writableGroups(matching, limit, role);
  return { results: groups.slice(0, LIMIT), more: groups.length > LIMIT };
}
