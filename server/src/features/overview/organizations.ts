import { z } from 'zod';

import { ORGANIZATION_STATES } from '../../common/organization';
import { formWithDefaults } from '../../common/settings-form';
import { LOCALE, ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import { parse } from '../../core/api/input';
import { listQuery, slicePage } from '../../core/api/paging';
import type { Grant } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { from, run, tableOf } from '../../strapi/database/sql';
import { host } from '../../strapi/host/host';
import type { Organization } from '../../types';
import type { OrganizationDetails, OrganizationRow, PageOf } from '../../types/screens';
import { signUpChannel } from '../invitations/issue';
import { newEditorsOf } from '../invitations/new-editors';
import {
  accessibleGroups,
  countBy,
  countMembersBy,
  organizationColumn,
} from '../organizations/accessible-groups';
import { organizationById } from '../organizations/groups';
import { logosOf } from '../organizations/logos';
import { organizationRows, organizationsFound } from '../organizations/search';
import { unfinishedPurges } from '../purge/unfinished';
import { platformSiteOf } from '../sites/platform-sites';
import { siteUrlOf } from '../sites/url';

export async function listOrganizations(input: unknown): Promise<PageOf<OrganizationRow>> {
  const query = parse(
    listQuery.extend({
      state: z.enum(ORGANIZATION_STATES).optional(),
      templates: z.literal('true').optional(),
    }),
    input
  );
  const { platform, grants } = await currentAccess();
  const unfinished = platform ? [] : await unfinishedPurges();
  const listed = [...grants.values(), ...unfinished].map(({ organization }) => organization.id);
  const filters = [
    !platform && { id: listed },
    query.templates && { isTemplate: true },
    query.state === 'active'
      ? { $or: [{ state: { $null: true } }, { state: ['active', ''] }] }
      : query.state && { state: query.state },
  ];
  // Search unscoped, because an owner has no access to a partly purged organization but must find
  // it.
  const found = await bypass('service bookkeeping', () =>
    organizationsFound(query.search, { where: { $and: filters.filter(Boolean) } })
  );
  const page = slicePage(found, query);
  const ids = page.items;
  const rows = await bypass('service bookkeeping', () => organizationRows(ids));
  const accessible = await accessibleGroups(ids);
  const groups = await countBy(accessible(), organizationColumn(), 'g.id');
  const members = await countMembersBy(accessible, organizationColumn());
  const logos = await logosOf(ids);
  const offered = await run<Array<Pick<Organization, 'id' | 'library' | 'isTemplate'>>>(
    from(tableOf(ORGANIZATION))
      .select('id', 'library', { isTemplate: 'is_template' })
      .whereIn('id', ids)
  );
  const offers = new Map(offered.map((row) => [row.id, row]));
  const items = rows.map((row) => ({
    ...row,
    library: Boolean(offers.get(row.id)?.library),
    isTemplate: Boolean(offers.get(row.id)?.isTemplate),
    logo: logos.get(row.id)?.url ?? null,
    groups: groups.get(row.id) ?? 0,
    members: members.get(row.id) ?? 0,
  }));
  return { ...page, items };
}

export async function describeOrganization({
  organization,
  role,
  shares,
}: Grant): Promise<OrganizationDetails> {
  const { settings, entitlements, locales, library, isTemplate } = await organizationById(
    organization.id
  );
  const site = platformSiteOf(organization);
  const logo = (await logosOf([organization.id])).get(organization.id)?.url ?? null;
  return {
    ...organization,
    role,
    plainRole: shares ? shares.find(({ limit }) => !limit)?.role : role,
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
    newEditors: (await currentAccess()).platform
      ? await newEditorsOf(organization.documentId)
      : null,
  };
}
