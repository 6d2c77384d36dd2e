import { ORGANIZATION } from '../../common/uids';
import type { Inventory, LostLinks } from '../../types';
import type { App } from './command';
import { counts, table } from './output';

export const ORGANIZATION_HELP = 'its slug or documentId';

/** The documentId of the organization with this slug or documentId. */
export async function organizationNamed({ strapi }: App, identifier: string): Promise<string> {
  const find = (where: object): Promise<{ documentId: string } | null> =>
    strapi.db.query(ORGANIZATION).findOne({ where });
  const found = (await find({ documentId: identifier })) ?? (await find({ slug: identifier }));
  if (found) return found.documentId;
  throw new Error(`There is no organization "${identifier}". Give its slug or its documentId.`);
}

export function describeInventory(verb: string, inventory: Inventory): string {
  const { organization, groups, members, entries, files, folders } = inventory;
  const heading = `${verb} ${organization.slug} (${organization.documentId})`;
  return counts(heading, { groups, members, ...entries, files, folders });
}

/** A heading with its rows, or nothing where there are none. */
export const section = (heading: string, rows: Array<Array<string | number>>): string =>
  rows.length === 0 ? '' : `\n${heading}:\n${table(rows.map((row) => ['', ...row]))}`;

const REASONS: Record<LostLinks['reason'], string> = {
  outside: 'the other end is not the organization’s, a shared entry or a person',
  missing: 'the other end is not in this app',
  taken: 'the other end has another link by now',
  removed: 'the entry that they lead to is not in the archive',
  copy: 'they stay with the original',
};

export const describeLostLinks = (lost: LostLinks[]): string =>
  section(
    'Links left out',
    lost.map(({ contentType, attribute, count, reason }) => [
      contentType,
      attribute,
      count,
      REASONS[reason],
    ])
  );
