import { z } from 'zod';

import { entitlementsInput } from '../../common/entitlements';
import { ORGANIZATION_STATES } from '../../common/organization';
import { formWithDefaults } from '../../common/settings-form';
import { FILE, LOCALE, ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import { getService } from '../../core/api/get-service';
import { documentId, parse, rowId } from '../../core/api/input';
import { listQuery, pageWith } from '../../core/api/paging';
import { currentGrant } from '../../core/api/screen-actions';
import type { Grant } from '../../core/context/access';
import { currentReach } from '../../core/context/reach';
import { runUnscoped } from '../../core/context/scope';
import { assertMayChange, assertPlatform } from '../../core/policy/permit';
import { atomicallyAgain } from '../../strapi/database/locks/retries';
import { lockApp, lockOrganizations, lockWhole } from '../../strapi/database/locks/turns';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type {
  CreatedOrganization,
  NewEditors,
  OrganizationDetails,
  OrganizationRow,
  PageOf,
} from '../../types/screens';
import { deliver, signUpChannel, storeInvitation } from '../invitations/issue';
import { newEditorsInput, newEditorsOf, setNewEditors } from '../invitations/new-editors';
import { withLink } from '../invitations/screen';
import { personInput, provedAccount } from '../members/accounts';
import { nameInput } from '../organizations/group-screen';
import { organizationById } from '../organizations/groups';
import { logosOf } from '../organizations/logos';
import {
  countBy,
  countMembersBy,
  organizationColumn,
  reachedGroups,
} from '../organizations/reached';
import { organizationRows, organizationsFound } from '../organizations/search';
import { assertNotBottomless } from '../organizations/settings';
import { unfinishedPurges } from '../purge/unfinished';
import { platformSiteOf } from '../sites/platform-sites';
import { siteUrlOf } from '../sites/url';
import { type Edit, mergeEdit, mergeSets } from './edits';

const state = z.enum(ORGANIZATION_STATES);

const newInput = z.strictObject({
  name: nameInput,
  slug: z.string().optional(),
  template: documentId.optional(),
  owner: personInput.optional(),
  newEditors: newEditorsInput.optional(),
});

const changesInput = z
  .strictObject({
    name: nameInput,
    slug: z.string(),
    state,
    settings: z.record(z.string(), z.unknown()).nullable(),
    entitlements: entitlementsInput,
    locales: z.array(z.string()),
    library: z.boolean(),
    isTemplate: z.boolean(),
    logo: rowId.nullable(),
  })
  .partial();

/** `before` holds the same fields as the form loaded them. With it, only the differences are saved. */
const editInput = changesInput.extend({ before: z.record(z.string(), z.unknown()).optional() });

export async function listOrganizations(input: unknown): Promise<PageOf<OrganizationRow>> {
  const query = parse(
    listQuery.extend({ state: state.optional(), templates: z.literal('true').optional() }),
    input
  );
  const { platform, grants } = await currentReach();
  const unfinished = platform ? [] : await unfinishedPurges();
  const listed = [...grants.values(), ...unfinished].map(({ organization }) => organization.id);
  const filters = [
    !platform && { id: listed },
    query.templates && { isTemplate: true },
    query.state === 'active'
      ? { $or: [{ state: { $null: true } }, { state: ['active', ''] }] }
      : query.state && { state: query.state },
  ];
  // Unscoped, since a half-deleted organization is outside the reach of the owner who has to find it.
  const found = await runUnscoped(() =>
    organizationsFound(query.search, { where: { $and: filters.filter(Boolean) } })
  );
  const ids = found.slice((query.page - 1) * query.pageSize, query.page * query.pageSize);
  const rows = await runUnscoped(() => organizationRows(ids));
  const reached = await reachedGroups(ids);
  const groups = await countBy(reached(), organizationColumn(), 'g.id');
  const members = await countMembersBy(reached, organizationColumn());
  const logos = await logosOf(ids);
  const items = rows.map((row) => ({
    ...row,
    logo: logos.get(row.id)?.url ?? null,
    groups: groups.get(row.id) ?? 0,
    members: members.get(row.id) ?? 0,
  }));
  return pageWith(items, found.length, query);
}

export async function describeOrganization({
  organization,
  role,
}: Grant): Promise<OrganizationDetails> {
  const { settings, entitlements, locales, library, isTemplate } = await organizationById(
    organization.id
  );
  const site = platformSiteOf(organization);
  const logo = (await logosOf([organization.id])).get(organization.id)?.url ?? null;
  return {
    ...organization,
    role,
    settings,
    entitlements,
    locales: Array.isArray(locales) ? locales : [],
    appLocales: await host()
      .db.query(LOCALE)
      .findMany({ select: ['code', 'name'], orderBy: 'name' }),
    library: Boolean(library),
    isTemplate: Boolean(isTemplate),
    settingsForm: formWithDefaults(setting('settingsForm'), setting('defaultSettings')),
    logo,
    siteUrl: await siteUrlOf(organization),
    domainTarget: site && URL.canParse(site) ? new URL(site).hostname : null,
    createsAccounts: (await signUpChannel(organization.documentId)) !== null,
    newEditors: (await currentReach()).platform
      ? await newEditorsOf(organization.documentId)
      : null,
  };
}

/** All or nothing. An owner whose address stands for no account is invited. */
export async function createOrganization(input: unknown): Promise<CreatedOrganization> {
  assertPlatform(await currentReach(), 'create an organization here');
  const { name, slug, template, owner, newEditors } = parse(newInput, input);
  const account = owner && (await provedAccount(owner));
  const { created, stored } = await atomically(async () => {
    const { documentId: created, userGroups } = await getService('organization').provision({
      name,
      slug: slug || undefined,
      template,
      ...(account && { [account.kind === 'user' ? 'owner' : 'adminOwner']: account.id }),
    });
    if (newEditors) await setNewEditors(created, newEditors);
    const invitee = { ...owner, userGroup: userGroups[0].documentId, role: 'owner' };
    return { created, stored: owner && !account && (await storeInvitation(invitee)) };
  });
  const invitation = stored ? await withLink(await deliver(stored)) : undefined;
  return { documentId: created, invitation };
}

export async function updateNewEditors(input: unknown): Promise<void> {
  const { newEditors: after, before } = parse(
    z.strictObject({ newEditors: newEditorsInput, before: newEditorsInput.optional() }),
    input
  );
  const { documentId } = (await currentGrant()).organization;
  if (before === undefined) return setNewEditors(documentId, after);
  await atomically(async () => {
    await lockApp();
    const edit = { before, after, stored: await newEditorsOf(documentId) };
    const { role, delegated = false } = (mergeEdit(edit, mergeSets) ?? {}) as Partial<NewEditors>;
    await setNewEditors(documentId, role ? { role, delegated } : null);
  });
}

async function assertImage(id: number): Promise<void> {
  const where = { id, mime: { $startsWith: 'image/' } };
  if ((await host().db.query(FILE).count({ where })) > 0) return;
  throw refusal('INVALID_INPUT', '"logo" must be an image of this organization. Upload one.');
}

/** The items of a list in the settings have no names, so two changes to one cannot both be kept. */
function mergeLists(edit: Edit<unknown[]>, [field, ...path]: string[]): unknown[] {
  if (field === 'locales') return mergeSets(edit);
  throw refusal(
    'WRITE_CONFLICT',
    `Someone else has changed the list "${path.join('.')}" since you opened it, so nothing was saved. ` +
      'Copy your changes, reload the page and make them again.'
  );
}

/** Locks the organization, in the order in which its update will, and merges the form into it. */
async function mergedWithStored(
  id: number,
  changes: object,
  before: Record<string, unknown>
): Promise<object> {
  if ('slug' in changes) await lockApp();
  await ('state' in changes ? lockWhole([id]) : lockOrganizations([id]));
  const stored = new Map(Object.entries(await organizationById(id)));
  return Object.fromEntries(
    Object.entries(changes).map(([field, after]) => [
      field,
      mergeEdit({ before: before[field], after, stored: stored.get(field) }, mergeLists, [field]),
    ])
  );
}

export async function updateOrganization(input: unknown): Promise<void> {
  const { before, ...changes } = parse(editInput, input);
  assertNotBottomless([changes, before]);
  const { id, documentId } = (await currentGrant()).organization;
  assertMayChange(await currentReach(), { group: null, organization: id }, 'owner', 'organization');
  if (changes.logo) await assertImage(changes.logo);
  await atomicallyAgain(async () => {
    const data: object = before ? await mergedWithStored(id, changes, before) : changes;
    await host().documents(ORGANIZATION).update({ documentId, data });
  });
}
