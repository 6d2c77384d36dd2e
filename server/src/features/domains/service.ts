import { isWithin, toHostname, VERIFIED } from '../../common/hostname';
import { isDocumentId } from '../../common/ids';
import { MAX_DOMAINS } from '../../common/limits';
import { ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import { parse } from '../../core/api/input';
import { forgetAccess } from '../../core/context/current-access';
import { lockGroupsAndMembers } from '../../strapi/database/locks/organizations';
import { from, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import type { Domain, DomainService } from '../../types';
import { emit } from '../organizations/events';
import { findOrganization } from '../organizations/groups';
import { ownOrganization, ownOrganizationOf } from '../organizations/owned';
import { hostRules } from '../sites/host-rules';
import { selectorByHost } from '../sites/host-selectors';
import { textRecordsOf, whatIsWrong } from './dns';
import { addInput, listInput } from './inputs';
import {
  asDomain,
  CHALLENGE_PREFIX,
  createDomain,
  deleteDomain,
  type DomainRecord,
  electPrimary,
  findDomains,
  lockHostnames,
  updateDomain,
} from './records';

const MAX_LENGTH = 253 - CHALLENGE_PREFIX.length;

export function requireCustomHostname(typed: string): string {
  const hostname = typed.includes(':') ? undefined : toHostname(typed);
  if (!hostname?.includes('.') || hostname.length > MAX_LENGTH) {
    throw refusal(
      'DOMAIN_INVALID',
      `Give a domain name of up to ${MAX_LENGTH} characters, such as shop.example.com, without scheme, port, path or wildcard.`
    );
  }
  const rules = hostRules();
  if (
    rules.roots.some((root) => isWithin(hostname, root)) ||
    selectorByHost(hostname, rules).isRequired
  )
    throw refusal('DOMAIN_INVALID', `${hostname} is the platform’s. Give a domain of your own.`);
  return hostname;
}

/** Finds a domain that the caller may change. Another tenant's is refused as if it were missing. */
async function ownDomain(id: unknown): Promise<DomainRecord> {
  const [record] = isDocumentId(id) ? await findDomains({ documentId: id }) : [];
  await ownOrganizationOf(record, 'domain', 'write');
  return record;
}

/** Like `ownDomain`, but also locks the domain's organization and those of `others`. */
async function lockDomain(id: unknown, others: DomainRecord[] = []): Promise<DomainRecord> {
  const documentIds = [await ownDomain(id), ...others].map(({ organization }) => organization);
  await lockGroupsAndMembers(
    await run<number[]>(from(tableOf(ORGANIZATION)).whereIn('document_id', documentIds).pluck('id'))
  );
  // The domain or the caller's role may have been removed while this waited for the lock.
  forgetAccess();
  return ownDomain(id);
}

async function announce(
  event: 'domain.add' | 'domain.update' | 'domain.remove',
  record: DomainRecord
): Promise<Domain> {
  const [stored = record] = await findDomains({ id: record.id });
  const { documentId, name, slug } =
    (await findOrganization({ documentId: record.organization })) ?? {};
  const domain = asDomain(stored);
  await emit(event, { organization: { documentId, name, slug }, domain });
  return domain;
}

/**
 * Makes the host name unverified for the organization that had it before, provided that its TXT
 * record is not in `published`. `earlier` lists the domains that were verified before the DNS
 * lookup. Only their organizations are locked, so a domain that was verified since is never
 * released.
 */
async function release(
  hostname: string,
  earlier: DomainRecord[],
  published: string[]
): Promise<void> {
  await lockHostnames([hostname]);
  for (const previous of await findDomains({ hostname, ...VERIFIED })) {
    if (published.includes(previous.challenge) || !earlier.some(({ id }) => id === previous.id)) {
      throw refusal(
        'DOMAIN_TAKEN',
        `Another organization has verified ${hostname}, and its TXT record is still there. Delete that record, then verify again.`
      );
    }
    await updateDomain(previous, { verifiedAt: null, isPrimary: false });
    await electPrimary(previous.organization);
    await announce('domain.update', previous);
  }
}

export const domain: DomainService = {
  async list(input = {}) {
    const organization = await ownOrganization(
      parse(listInput, input).organization,
      'domain',
      'read'
    );
    return (await findDomains({ organization: organization.documentId })).map(asDomain);
  },

  add: (input) =>
    atomically(async () => {
      const given = parse(addInput, input);
      const { id, documentId: organization } = await ownOrganization(
        given.organization,
        'domain',
        'write'
      );
      const hostname = requireCustomHostname(given.hostname);
      await lockGroupsAndMembers([id]);
      // The organization or the caller's role may have been removed during the wait for the lock.
      forgetAccess();
      await ownOrganization(organization, 'domain', 'write');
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
    const requested = asDomain(await ownDomain(input?.domain));
    if (requested.verified) return requested;
    const alreadyVerified = await findDomains({ hostname: requested.hostname, ...VERIFIED });
    // Query DNS before locking, so that a slow name server blocks nobody else.
    const { name, value } = requested.verification;
    const records = await textRecordsOf(name, setting('dnsServers'));
    const { values } = records;
    if (!values.includes(value)) {
      throw refusal('DOMAIN_NOT_VERIFIED', whatIsWrong(requested.verification, records), {
        verification: requested.verification,
        found: values,
      });
    }
    return atomically(async () => {
      const record = await lockDomain(requested.documentId, alreadyVerified);
      if (record.verifiedAt) return asDomain(record);
      await release(record.hostname, alreadyVerified, values);
      await updateDomain(record, { verifiedAt: new Date().toISOString() });
      await electPrimary(record.organization);
      return announce('domain.update', record);
    });
  },

  setPrimary: (input) =>
    atomically(async () => {
      const record = await lockDomain(input?.domain);
      if (!record.verifiedAt)
        throw refusal('DOMAIN_NOT_VERIFIED', `Verify ${record.hostname} before making it primary.`);
      await electPrimary(record.organization, record);
      return announce('domain.update', record);
    }),

  remove: (input) =>
    atomically(async () => {
      const record = await lockDomain(input?.domain);
      await deleteDomain(record);
      await electPrimary(record.organization);
      return announce('domain.remove', record);
    }),
};
