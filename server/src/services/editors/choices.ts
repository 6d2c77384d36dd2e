import { currentReach } from '../../isolation/caller/reach';
import { withNaming } from '../../isolation/editors/narrowing';
import { coverage } from '../../rules/reach';
import { GROUP, ORGANIZATION } from '../../rules/uids';
import { host } from '../../strapi/app/host';
import type { Choices, GroupChoice, Named, OrganizationChoice } from '../../types/editor';
import { logosOf } from '../organizations/logos';

export const LIMIT = 30;

type OrganizationRow = Omit<OrganizationChoice, 'logo'> & { id: number };

export async function withLogos(rows: OrganizationRow[]): Promise<OrganizationChoice[]> {
  const logos = await logosOf(rows.map(({ id }) => id));
  return rows.map(({ id, documentId, name, slug, state }) => ({
    documentId,
    name,
    slug,
    state: state || 'active',
    logo: logos.get(id)?.url ?? null,
  }));
}

/** Every organization that the caller can switch to, whichever the request names. */
export async function organizationChoices(search: string): Promise<Choices<OrganizationChoice>> {
  const rows: OrganizationRow[] = await withNaming(undefined, () =>
    host()
      .db.query(ORGANIZATION)
      .findMany({
        select: ['id', 'documentId', 'name', 'slug', 'state'],
        where: search
          ? { $or: [{ name: { $containsi: search } }, { slug: { $containsi: search } }] }
          : {},
        orderBy: ['name', 'id'],
        limit: LIMIT + 1,
      })
  );
  return { results: await withLogos(rows.slice(0, LIMIT)), more: rows.length > LIMIT };
}

interface GroupRow extends Named {
  parent: Named | null;
  organization: Named;
}

/** The groups that the caller may put entries in. */
export async function writableGroups(where: object, limit: number): Promise<GroupChoice[]> {
  const reach = await currentReach();
  const { whole, groups } = coverage(reach, 'group', 'member');
  const writable = reach.everything
    ? { organization: { id: { $notNull: true } } }
    : { $or: [{ id: { $in: groups } }, { organization: { id: { $in: whole } } }] };
  const select = ['documentId', 'name'];
  const rows: GroupRow[] = await host()
    .db.query(GROUP)
    .findMany({
      select: ['id', ...select],
      populate: { parent: { select }, organization: { select } },
      where: { $and: [writable, where] },
      orderBy: ['name', 'id'],
      limit,
    });
  return rows.map(({ documentId, name, parent, organization }) => ({
    documentId,
    name,
    parent: parent?.name ?? null,
    organization: { documentId: organization.documentId, name: organization.name },
  }));
}

export async function groupChoices(search: string): Promise<Choices<GroupChoice>> {
  const name = { $containsi: search };
  const matching = search ? { $or: [{ name }, { organization: { name } }] } : {};
  const groups = await writableGroups(matching, LIMIT + 1);
  return { results: groups.slice(0, LIMIT), more: groups.length > LIMIT };
}
