import { ORGANIZATION } from '../../../common/uids';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { refusal, refusalCodeOf } from '../../../strapi/host/errors';
import type { Organization } from '../../../types';
import { emit } from '../../organizations/events';
import { organizationById } from '../../organizations/groups';
import { assertValidOrganization } from '../../organizations/organization-writes';
import { isScalar } from '../../organizations/settings';
import { assertSlugIsFree, lockSlug, takeSlug, takeSlugFor } from '../../organizations/slugs';
import { damaged } from '../archive/file';
import type { Load } from './load';

/**
 * A request can select an organization by documentId or by slug, so the imported documentId must
 * not be in use as either.
 */
async function assertIsNew(documentId: string, ownId = 0): Promise<void> {
  const other = await run<{ slug: string } | undefined>(
    from(tableOf(ORGANIZATION))
      .first('slug')
      .where((either) =>
        either.where({ document_id: documentId }).orWhere({ slug: documentId.toLowerCase() })
      )
      .whereNot({ id: ownId })
  );
  if (!other) return;
  throw refusal(
    'ALREADY_EXISTS',
    `The archive’s organization is in this app already, as "${other.slug}". Nothing was changed. Import with replace (--replace) to swap its content, or with copy (--copy) to get a second one.`,
    { contentType: ORGANIZATION, documentId }
  );
}

/** Runs `check` on the slug that the import must use. Returns null if any free slug will do. */
async function checkedSlug(load: Load, check: typeof assertSlugIsFree): Promise<string | null> {
  const { slug: given, copy, manifest } = load;
  const slug = given ?? (copy ? null : manifest.organization.slug);
  if (slug === null) return null;
  try {
    await check(slug, new Set(), copy ? undefined : manifest.organization.documentId);
    return slug;
  } catch (error) {
    const code = refusalCodeOf(error);
    if (!code || given) throw error;
    throw refusal(
      code,
      `The slug "${slug}" is not free in this app. Nothing was changed. Import with another slug (--slug).`
    );
  }
}

/** Makes the same checks as `openOrganization`, without locks, so that an import fails early. */
export async function assertIdentifiersAreFree(load: Load): Promise<void> {
  if (!load.copy) await assertIsNew(load.manifest.organization.documentId);
  await checkedSlug(load, assertSlugIsFree);
}

/** Loads the organization, and checks the values that the archive gave it. */
export async function validOrganization(id: number): Promise<Organization> {
  const organization = await organizationById(id);
  const { state, settings } = organization;
  try {
    // The name is not validated: SQLite may have a longer one from before this plugin was
    // installed, and the other databases reject that themselves. Settings that are a number or a
    // boolean are not validated either, because version 0.1.0 stored those.
    assertValidOrganization({
      state,
      settings: isScalar(settings) ? null : JSON.stringify(settings),
    });
  } catch (error) {
    throw damaged((error as Error).message.split('. ')[0].replace(/\.$/, ''));
  }
  return organization;
}

/** Gives the imported organization its slug, and emits `organization.create`. */
export async function openOrganization(load: Load, id: number): Promise<Organization> {
  const organization = await validOrganization(id);
  const { documentId, name, state } = organization;
  await lockSlug(documentId.toLowerCase());
  await assertIsNew(documentId, id);
  const archived = load.manifest.organization;
  const base = (load.template ? load.name : archived.slug) ?? archived.name ?? '';
  const slug = (await checkedSlug(load, takeSlug)) ?? (await takeSlugFor(base));
  await run(from(tableOf(ORGANIZATION)).where({ id }).update({ slug }));
  await emit('organization.create', {
    organization: { documentId, name, slug, state: state || 'active' },
  });
  return { ...organization, slug };
}
