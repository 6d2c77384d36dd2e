import type { ArchivedDomain } from './archive/format';
import { MAX_DOMAINS } from '../../common/limits';
import { DOMAIN } from '../../common/uids';
import { refusalCodeOf } from '../../strapi/host/errors';
import { from, run, tableOf } from '../../strapi/database/sql';
import { readValues } from '../../strapi/database/table-rows';
import { claimable } from '../domains/service';
import {
  createDomain,
  type DomainRecord,
  electPrimary,
  findDomains,
  updateDomain,
  VERIFIED,
} from '../domains/records';
import type { WritePart } from './export/part-writer';

/** A challenge is no secret: it is published in DNS, and holds the domain as long as it is there. */
export async function exportDomains(organization: string, write: WritePart): Promise<void> {
  const ids = await run<number[]>(from(tableOf(DOMAIN)).where({ organization }).pluck('id'));
  const records = (await readValues(DOMAIN, ids)) as unknown as DomainRecord[];
  const items = records.map(({ hostname, challenge, verifiedAt, isPrimary }) => ({
    hostname,
    challenge,
    verifiedAt,
    primary: isPrimary === true,
  }));
  await write({ kind: 'domains', items });
}

async function isFree(hostname: string, organization: string): Promise<boolean> {
  try {
    if (claimable(hostname) !== hostname) return false;
  } catch (error) {
    if (refusalCodeOf(error)) return false;
    throw error;
  }
  return (await findDomains({ hostname, $or: [VERIFIED, { organization }] })).length === 0;
}

/** Call with the app locked. Gives the names that are another organization's, or the platform's. */
export async function importDomains(
  organization: string,
  domains: ArchivedDomain[]
): Promise<string[]> {
  const skipped: string[] = [];
  for (const [index, { hostname, challenge, verifiedAt, primary }] of domains.entries()) {
    if (index >= MAX_DOMAINS || !(await isFree(hostname, organization))) {
      skipped.push(hostname);
      continue;
    }
    const isPrimary = primary && verifiedAt !== null;
    const record = await createDomain(organization, hostname);
    await updateDomain(record, { challenge, verifiedAt, isPrimary });
  }
  await electPrimary(organization);
  return skipped;
}
