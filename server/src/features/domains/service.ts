import { isWithin, toHostname } from '../../common/hostname';
import { isDocumentId } from '../../common/ids';
import { MAX_DOMAINS } from '../../common/limits';
import { ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import { getService } from '../../core/api/get-service';
import { parse } from '../../core/api/input';
import { runUnscoped } from '../../core/context/bypass';
import { currentReach, forgetReach } from '../../core/context/reach';
import { TENANT_HEADER } from '../../core/context/scope';
import { assertAdmitted, assertNotFrozen, assertRole } from '../../core/policy/permit';
import { lockApp, lockOrganizations } from '../../strapi/database/locks/turns';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { Domain, DomainService, Organization } from '../../types';
import { emit } from '../organizations/events';
import { requireOrganization } from '../organizations/groups';
import { hostRules } from '../sites/host-rules';
import { namingByHost } from '../sites/host-selectors';
import { textRecordsOf } from './dns';
import { addInput, listInput } from './inputs';
import {
  asDomain,
  CHALLENGE_PREFIX,
  createDomain,
  deleteDomain,
  type DomainRecord,
  electPrimary,
  findDomains,
  updateDomain,
  VERIFIED,
} from './records';

const MAX_LENGTH = 253 - CHALLENGE_PREFIX.length;

export function claimable(typed: string): string {
  const hostname = typed.includes(':') ? undefined : toHostname(typed);
  if (!hostname?.includes('.') || hostname.length > MAX_LENGTH) {
    throw refusal(
      'DOMAIN_INVALID',
      `Give a domain name of up to ${MAX_LENGTH} characters, such as shop.example.com, without scheme, port, path or wildcard.`
    );
  }
  const rules = hostRules();
  if (rules.roots.some((root) => isWithin(hostname, root)) || namingByHost(hostname, rules).firm)
    throw refusal('DOMAIN_INVALID', `${hostname} is the platform’s. Give a domain of your own.`);
  return hostname;
}

async function assertOwns({ id }: Organization, access: 'read' | 'write'): Promise<void> {
  const reach = await currentReach();
  if (reach.platform) return;
  assertRole(reach, { group: null, organization: id }, 'owner', 'organization');
  if (access === 'write') assertNotFrozen(reach, { organization: id });
}

async function ownOrganization(
  given: string | undefined,
  access: 'read' | 'write'
): Promise<Organization> {
  assertAdmitted(await currentReach());
  const wanted = given ?? (await getService('scope').current()).organization?.documentId;
  if (wanted === undefined) {
    throw refusal(
      'ORGANIZATION_REQUIRED',
      `Say whose domains are meant: give "organization", or the ${TENANT_HEADER} header.`
    );
  }
  const organization = await requireOrganization(wanted);
  await assertOwns(organization, access);
  return organization;
}

const organizationOf = ({ organization }: DomainRecord): Promise<Organization | null> =>
  host()
    .db.query(ORGANIZATION)
    .findOne({ where: { documentId: organization } });

/** A domain that the caller may change. A foreign one is refused exactly as a missing one is. */
async function ownDomain(id: unknown): Promise<DomainRecord> {
  assertAdmitted(await currentReach());
  const [record] = isDocumentId(id) ? await findDomains({ documentId: id }) : [];
  const organization = record && (await organizationOf(record));
  if (!organization)
    throw refusal('NOT_FOUND', 'You have no domain with this documentId. Check the documentId.');
  await assertOwns(organization, 'write');
  return record;
}

/** A name can pass between organizations, so all changes to domains take turns. */
const serially = <R>(fn: () => Promise<R>): Promise<R> =>
  atomically(async () => {
    await lockApp();
    forgetReach();
    return fn();
  });

async function announce(
  event: 'domain.add' | 'domain.update' | 'domain.remove',
  record: DomainRecord
): Promise<Domain> {
  const [stored = record] = await findDomains({ id: record.id });
  const { documentId, name, slug } = (await runUnscoped(() => organizationOf(record))) ?? {};
  const domain = asDomain(stored);
  await emit(event, { organization: { documentId, name, slug }, domain });
  return domain;
}

/** A domain that has changed hands leaves its last holder, once that one's record is gone. */
async function release(hostname: string, published: string[]): Promise<void> {
  for (const holder of await findDomains({ hostname, ...VERIFIED })) {
    if (published.includes(holder.challenge)) {
      throw refusal(
        'DOMAIN_TAKEN',
        `Another organization has verified ${hostname}, and its TXT record is still there. Delete that record, then verify again.`
      );
    }
    await updateDomain(holder, { verifiedAt: null, isPrimary: false });
    await electPrimary(holder.organization);
    await announce('domain.update', holder);
  }
}

export const domain: DomainService = {
  async list(input = {}) {
    const organization = await ownOrganization(parse(listInput, input).organization, 'read');
    return (await findDomains({ organization: organization.documentId })).map(asDomain);
  },

  add: (input) =>
    serially(async () => {
      const given = parse(addInput, input);
      const { id, documentId: organization } = await ownOrganization(given.organization, 'write');
      const hostname = claimable(given.hostname);
      // It may have been deleted while this waited for the lock.
      if (await lockOrganizations([id])) await requireOrganization(organization);
      const own = await findDomains({ organization });
      if (own.some((record) => record.hostname === hostname))
        throw refusal('DOMAIN_TAKEN', `This organization has added ${hostname} already.`);
      if (own.length >= MAX_DOMAINS) {
        throw refusal(
          'LIMIT_REACHED',
          `An organization is limited to ${MAX_DOMAINS} domains. Remove one first.`,
          { limit: 'domains', max: MAX_DOMAINS }
        );
      }
      return announce('domain.add', await createDomain(organization, hostname));
    }),

  async verify(input) {
    const claim = asDomain(await ownDomain(input?.domain));
    if (claim.verified) return claim;
    // Before the lock, so that a slow name server holds up nobody else.
    const { name, value } = claim.verification;
    const { values, failure } = await textRecordsOf(name, setting('dnsServers'));
    if (!values.includes(value)) {
      throw refusal(
        'DOMAIN_NOT_VERIFIED',
        failure
          ? `DNS gave no answer for ${name} (${failure}). Check the domain’s name servers, and verify again.`
          : `${name} has no TXT record with the value "${value}". Add it, give DNS time to spread it, and verify again.`,
        { verification: claim.verification }
      );
    }
    return serially(async () => {
      const record = await ownDomain(claim.documentId);
      if (record.verifiedAt) return asDomain(record);
      await release(record.hostname, values);
      await updateDomain(record, { verifiedAt: new Date().toISOString() });
      await electPrimary(record.organization);
      return announce('domain.update', record);
    });
  },

  setPrimary: (input) =>
    serially(async () => {
      const record = await ownDomain(input?.domain);
      if (!record.verifiedAt)
        throw refusal('DOMAIN_NOT_VERIFIED', `Verify ${record.hostname} before making it primary.`);
      await electPrimary(record.organization, record);
      return announce('domain.update', record);
    }),

  remove: (input) =>
    serially(async () => {
      const record = await ownDomain(input?.domain);
      await deleteDomain(record);
      await electPrimary(record.organization);
      return announce('domain.remove', record);
    }),
};
