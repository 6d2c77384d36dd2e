import { groupBy, unique } from '../../common/collections';
import { ORGANIZATION } from '../../common/uids';
import { currentAccess } from '../../core/context/current-access';
import type { Move } from '../../core/ownership/derive';
import { ownersOf } from '../../core/ownership/entry-owners';
import { rowsOf } from '../../core/ownership/organization-rows';
import { inBatches, type Version, versionsOf } from '../../core/ownership/versions';
import { scopedType, scopedTypes } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { from, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import type { LibraryUse } from '../../types/library';
import { libraryIds } from './libraries';
import { type LibraryLink, linksToLibraryRows } from './library-links';
import { removeLinks, restoreLinks } from './stored-links';

/** Other organizations' links to these rows. Rows that are not in a library are ignored. */
export async function libraryLinksTo(
  uid: string,
  ids: () => Promise<number[]>
): Promise<LibraryLink[]> {
  const libraries = scopedType(uid)?.library ? await libraryIds() : [];
  if (libraries.length === 0) return [];
  const rows = [...(await ownersOf((await ids()).map((id) => ({ uid, id })))).values()];
  const found: LibraryLink[][] = [];
  for (const library of libraries) {
    const own = rows.filter(({ organization }) => organization === library).map(({ id }) => id);
    found.push(await linksToLibraryRows(uid, own, library));
  }
  return found.flat();
}

/**
 * The links to library entries that have just become ownerless, as when their parent is deleted.
 */
export async function libraryLinksEndedBy(type: ScopedType, moves: Move[]): Promise<LibraryLink[]> {
  const orphans = type.library ? moves.filter(({ to }) => to.organization === null) : [];
  const found: LibraryLink[][] = [];
  for (const library of orphans.length > 0 ? await libraryIds() : []) {
    const own = orphans.filter(({ from }) => from.organization === library).map(({ id }) => id);
    found.push(await linksToLibraryRows(type.uid, own, library));
  }
  return found.flat();
}

/** The links to all of an organization's library entries. Empty if it is not a library. */
export async function linksToLibrary(organization: number): Promise<LibraryLink[]> {
  if (!(await libraryIds()).includes(organization)) return [];
  const found: LibraryLink[][] = [];
  for (const type of scopedTypes().filter(({ library }) => library))
    found.push(
      await linksToLibraryRows(
        type.uid,
        await run(rowsOf(type, organization).pluck('id')),
        organization
      )
    );
  return found.flat();
}

/**
 * Summarizes the links. Only the platform is told which organizations have them, because a
 * library's own editors are tenants too.
 */
export async function describeLibraryLinks(
  libraryLinks: LibraryLink[],
  platform: boolean
): Promise<LibraryUse[]> {
  const organizations = await inBatches<
    number,
    NonNullable<LibraryUse['organization']> & { id: number }
  >(
    platform ? unique(libraryLinks.map(({ entry }) => entry.organization as number)) : [],
    (batch) =>
      from(tableOf(ORGANIZATION))
        .select({ id: 'id', documentId: 'document_id', name: 'name', slug: 'slug' })
        .whereIn('id', batch)
  );
  const names = new Map(organizations.map(({ id, ...named }) => [id, named]));
  const alike = groupBy(
    libraryLinks,
    ({ entry, attribute }) => `${platform && entry.organization} ${entry.uid} ${attribute}`
  );
  return [...alike.values()].map((same) => ({
    organization: names.get(same[0].entry.organization as number) ?? null,
    contentType: same[0].entry.uid,
    attribute: same[0].attribute,
    entries: unique(same.map(({ entry }) => entry.documentId)).length,
  }));
}

const MAX_NAMED = 5;

export async function assertNoLibraryLinks(libraryLinks: LibraryLink[]): Promise<void> {
  if (libraryLinks.length === 0) return;
  const { platform } = await currentAccess();
  const uses = await describeLibraryLinks(libraryLinks, platform);
  const losses = uses.map(
    ({ organization, entries, contentType, attribute }) =>
      `"${attribute}" in ${entries} of ${contentType}${organization ? ` at ${organization.slug}` : ''}`
  );
  const more = losses.length > MAX_NAMED ? `, and ${losses.length - MAX_NAMED} more` : '';
  const remedy = platform
    ? 'To go ahead, first remove their links, in the panel or with the library service’s release.'
    : 'Ask the platform’s staff to remove their links first.';
  throw refusal(
    'LIBRARY_IN_USE',
    `Other organizations use this, and would lose ${losses.slice(0, MAX_NAMED).join(', ')}${more}. ${remedy}`,
    { uses }
  );
}

/**
 * Removes tenants' links to a library entry before Strapi replaces its versions, and returns a
 * function that restores them. Strapi would otherwise drop some of the links, and copy others to
 * the draft.
 */
export async function setLibraryLinksAside(
  type: ScopedType,
  versions: Version[]
): Promise<() => Promise<void>> {
  const published = versions.filter(({ publishedAt }) => publishedAt);
  const libraryLinks = await libraryLinksTo(type.uid, async () => published.map(({ id }) => id));
  await removeLinks(libraryLinks);
  return async () => {
    const now = libraryLinks.length > 0 ? await versionsOf(type.uid, [versions[0].documentId]) : [];
    for (const { id, locale } of published) {
      const own = libraryLinks.filter(({ libraryRowId }) => libraryRowId === id);
      const next = now.find((version) => version.publishedAt && version.locale === locale);
      await (next ? restoreLinks(own, next.id) : assertNoLibraryLinks(own));
    }
  };
}
