import { setting } from '../../config';
import { loadHoldings } from '../../isolation/caller/holdings';
import { hostRules, isProduction } from '../../isolation/caller/host-rules';
import { assertOpen } from '../../isolation/caller/permit';
import { currentReach } from '../../isolation/caller/reach';
import { TENANT_HEADER } from '../../isolation/caller/scope';
import { organizationById } from '../../isolation/directory/groups';
import { localesOf } from '../../isolation/directory/locales';
import { withSignedSettings } from '../../isolation/media/private/answers';
import { organizationOfEntry } from '../../isolation/ownership/entry-organization';
import { ownedType } from '../../isolation/schema/registry';
import { isRecord } from '../../rules/collections';
import { isDocumentId } from '../../rules/ids';
import type { OrganizationRef } from '../../rules/organization';
import { cacheTagOf } from '../../rules/sites/cache-keys';
import { hostnameOfOrigin, toHostname } from '../../rules/sites/hostname';
import { namingByHost } from '../../rules/sites/naming';
import { mergeSettings, type Settings } from '../../rules/sites/settings';
import { ORGANIZATION } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { host } from '../../strapi/app/host';
import type { SiteService } from '../../types';
import { primaryDomainOf } from '../domains/records';
import { getService } from '../get-service';
import { logosOf } from '../organizations/logos';
import { siteUrlOf, urlOfSite } from './url';

/** An organization's settings over the defaults. They are public, so anyone may have them. */
export async function settingsOf({ id }: Pick<OrganizationRef, 'id'>): Promise<Settings> {
  const own = (await organizationById(id))?.settings;
  return mergeSettings(setting('defaultSettings'), isRecord(own) ? own : {});
}

/** The organization whose site the caller is on, unless it is closed to them. */
export async function visitedOrganization(): Promise<OrganizationRef | null> {
  const reach = await currentReach();
  const { organization } = await getService('scope').current();
  const closed = organization?.state === 'inactive' || reach.refusal === 'ORGANIZATION_INACTIVE';
  if (closed && !reach.platform) assertOpen('inactive', reach.movedTo);
  return organization;
}

async function organizationAt(hostname: string | undefined): Promise<OrganizationRef | null> {
  const { clues } = namingByHost(hostname, hostRules());
  return (await loadHoldings({ kind: 'visitor' }, clues)).named ?? null;
}

export const site: SiteService = {
  async current() {
    const organization = await visitedOrganization();
    if (!organization) {
      throw refusal(
        'NOT_FOUND',
        `This request names no organization. Check its host, or send the ${TENANT_HEADER} header.`
      );
    }
    const { id, documentId, name, slug, state } = organization;
    const locales = await localesOf(id);
    const primary = await primaryDomainOf(documentId);
    return {
      documentId,
      name,
      slug,
      state,
      logo: (await logosOf([id])).get(id) ?? null,
      primaryDomain: primary?.hostname ?? null,
      url: urlOfSite(organization, primary),
      settings: await withSignedSettings(id, await settingsOf(organization)),
      ...(locales.length > 0 && { locales }),
      cacheTag: cacheTagOf(documentId),
    };
  },

  findByHost: (name) => organizationAt(typeof name === 'string' ? toHostname(name) : undefined),

  async allowsOrigin(origin) {
    // Anyone on the network can answer for a page that is served without TLS.
    if (isProduction() && !origin.startsWith('https://')) return false;
    return (await organizationAt(hostnameOfOrigin(origin))) !== null;
  },

  async urlOfEntry(uid, documentId) {
    const isOwned = ownedType(uid) !== undefined;
    if (!isDocumentId(documentId) || !(isOwned || uid === ORGANIZATION)) return null;
    const entry = await host().db.query(uid).findOne({ where: { documentId } });
    const organization = entry && isOwned ? await organizationOfEntry(uid, documentId) : entry;
    return organization ? siteUrlOf(organization) : null;
  },
};
