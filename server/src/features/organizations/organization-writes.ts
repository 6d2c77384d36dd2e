import { ORGANIZATION_STATES, type OrganizationState } from '../../common/organization';
import { ORGANIZATION } from '../../common/uids';
import { currentAccess, forgetAccess } from '../../core/context/current-access';
import { inBatches } from '../../core/ownership/versions';
import { assertMayChange, assertPlatform } from '../../core/policy/authorize';
import type { Afterwards } from '../../core/write/steps';
import {
  createOrganizationLocks,
  lockExclusively,
  lockGroupsAndMembers,
} from '../../strapi/database/locks/organizations';
import { deleteSlots } from '../../strapi/database/locks/values';
import { from, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { Statement } from '../../strapi/patches/calls';
import { emit, type TenancyEvent } from './events';
import { retireSlug } from './former-names';
import { countContent, notEmpty } from './group-writes';
import { groupsIn } from './groups';
import { assertStorableName } from './names';
import { assertKeepsPlatformFields, assertValidEntitlements } from './platform-fields';
import { deleteRecordsOf } from './records';
import { assertFitsForm, assertSettingsDepth, assertValidSettings } from './settings';
import { takeSlug, takeSlugFor } from './slugs';
import {
  changesState,
  organizationSteps,
  type OrganizationValues,
  type StoredOrganization,
} from './steps';

const COLUMNS = { id: 'id', documentId: 'document_id', name: 'name', slug: 'slug', state: 'state' };

export function assertValidOrganization({
  name,
  state,
  settings,
  entitlements,
}: OrganizationValues): void {
  assertValidEntitlements(entitlements);
  assertStorableName(name);
  assertValidSettings(settings);
  if (state && !ORGANIZATION_STATES.includes(state as OrganizationState)) {
    throw refusal('INVALID_INPUT', `"state" must be one of: ${ORGANIZATION_STATES.join(', ')}.`);
  }
}

async function assignSlug(
  values: OrganizationValues,
  pendingSlugs: Set<string>,
  stored?: StoredOrganization
): Promise<void> {
  if (values.slug) await takeSlug(values.slug, pendingSlugs, stored?.documentId);
  else values.slug = await takeSlugFor(String(values.name ?? stored?.name ?? ''), pendingSlugs);
  pendingSlugs.add(values.slug as string);
  if (stored?.slug) await retireSlug(stored.slug, stored.documentId);
}

async function announce(event: TenancyEvent, organizations: StoredOrganization[]): Promise<void> {
  forgetAccess();
  for (const { documentId, name, slug, state } of organizations) {
    await emit(event, { organization: { documentId, name, slug, state: state || 'active' } });
  }
}

const reread = (documentIds: unknown[]): Promise<StoredOrganization[]> =>
  inBatches(documentIds.map(String), (batch) =>
    from(tableOf(ORGANIZATION)).select(COLUMNS).whereIn('document_id', batch)
  );

async function watchInsert({ data }: Statement): Promise<Afterwards> {
  assertPlatform(await currentAccess(), 'create an organization this way');
  const pendingSlugs = new Set<string>();
  for (const values of data) {
    await assertSettingsDepth(values.settings);
    await assertFitsForm(values.settings);
    for (const steps of organizationSteps.all()) await steps.beforeCreate?.(values);
    await assignSlug(values, pendingSlugs);
  }
  const documentIds = data.map(({ documentId }) => documentId);
  return async () => {
    const created = await reread(documentIds);
    await createOrganizationLocks(created.map(({ id }) => id));
    await announce('organization.create', created);
  };
}

async function watchUpdate(
  values: OrganizationValues,
  organizations: StoredOrganization[]
): Promise<Afterwards> {
  const pendingSlugs = new Set<string>();
  for (const stored of organizations) {
    await assertSettingsDepth(values.settings, stored.id);
    await assertFitsForm(values.settings, stored.id);
    await assertKeepsPlatformFields(stored.id, values);
    if (changesState(values, stored))
      assertPlatform(await currentAccess(), 'change an organization’s state');
    for (const steps of organizationSteps.all()) await steps.beforeUpdate?.(values, stored);
    if (!('slug' in values)) continue;
    // Emptying the field keeps the slug, because URLs and host names depend on it.
    if (!values.slug && stored.slug) values.slug = stored.slug;
    if (values.slug && values.slug === stored.slug && organizations.length === 1) continue;
    await assignSlug(values, pendingSlugs, stored);
  }
  return async () =>
    announce(
      'organization.update',
      await reread(organizations.map(({ documentId }) => documentId))
    );
}

async function watchDeletion(organizations: StoredOrganization[]): Promise<Afterwards> {
  for (const { id } of organizations) {
    const groups = (await groupsIn(id)).map((group) => group.id);
    const error = notEmpty('organization', { groups: groups.length }, await countContent(groups));
    if (error) throw error;
  }
  return async () => {
    for (const stored of organizations) {
      const { id, documentId, slug } = stored;
      // Retire the documentId too. Requests select an organization by it, so it must not become a
      // slug.
      for (const name of slug ? [slug, documentId] : []) await retireSlug(name, documentId);
      for (const steps of organizationSteps.all()) await steps.afterDelete?.(stored);
      await deleteSlots(id);
    }
    await deleteRecordsOf(
      'organization',
      organizations.map(({ documentId }) => documentId)
    );
    await announce('organization.delete', organizations);
  };
}

export async function watchOrganizations(statement: Statement): Promise<Afterwards> {
  statement.data.forEach(assertValidOrganization);

  if (statement.type === 'insert') return watchInsert(statement);

  const found = await statement.matching<StoredOrganization>(COLUMNS);
  // Wait for running writes to finish before an organization changes state or is deleted.
  const closing = found.filter(
    (stored) => statement.type === 'delete' || changesState(statement.data[0] ?? {}, stored)
  );
  if ((await currentAccess()).platform) await lockExclusively(closing.map(({ id }) => id));
  await lockGroupsAndMembers(found.map(({ id }) => id));
  const organizations = await statement.matching<StoredOrganization>(COLUMNS);
  const access = await currentAccess();
  for (const { id } of access.platform ? [] : organizations) {
    assertMayChange(access, { group: null, organization: id }, 'owner', 'organization');
  }
  return statement.type === 'update'
    ? watchUpdate(statement.data[0] ?? {}, organizations)
    : watchDeletion(organizations);
}

/** Organizations from strapi-plugin-multi-tenant, or inserted by SQL, have no slug yet. */
export async function fillMissingSlugs(): Promise<void> {
  const table = tableOf(ORGANIZATION);
  for (const { id, name } of await run<StoredOrganization[]>(
    from(table).select(COLUMNS).whereNull('slug').orderBy('id')
  )) {
    await atomically(async () => {
      await lockGroupsAndMembers([id]);
      await run(
        from(table)
          .where({ id, slug: null })
          .update({ slug: await takeSlugFor(name ?? '') })
      );
    });
  }
}
