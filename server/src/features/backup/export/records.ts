import { ACCOUNT_KINDS, DOMAIN, GROUP } from '../../../common/uids';
import { groupIdsIn } from '../../../core/ownership/group-tree';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { readValues } from '../../../strapi/database/table-rows';
import type { LostLinks } from '../../../types';
import type { DomainRecord } from '../../domains/records';
import { allMemberships } from '../../members/members';
import type { ArchivedMember } from '../archive/format';
import type { WritePart } from '../archive/part-writer';
import { archivedRecords } from '../archive/records';
import { positionOf } from '../reader/ids';
import { tally } from '../reader/lost-links';
import { personOf } from '../reader/outsiders';
import type { Selection } from '../reader/selection';

export async function exportRecords(
  organization: string,
  write: WritePart,
  withoutSecretsAndLogs = false
): Promise<void> {
  for (const { name, isCopied, read } of archivedRecords()) {
    if (withoutSecretsAndLogs && !isCopied) continue;
    for await (const items of read(organization)) await write({ kind: 'records', name, items });
  }
}

export async function exportMembers(
  organization: number,
  { rows }: Selection,
  write: WritePart,
  lost: LostLinks[]
): Promise<void> {
  const memberships = await allMemberships((query) =>
    query.whereIn('g.id', groupIdsIn(organization))
  );
  const items = memberships.flatMap((membership): ArchivedMember[] => {
    const { kind, role, customRole } = membership;
    const person = personOf(membership);
    if (!person) tally(lost, { uid: GROUP, attribute: ACCOUNT_KINDS[kind].attribute }, 'outside');
    const group = positionOf(rows.get(GROUP), membership.group) as number;
    return person ? [{ group, kind, role, customRole, person }] : [];
  });
  await write({ kind: 'members', items });
}

/**
 * The challenge is exported too. It is no secret, because it is published in DNS, and the domain
 * stays verified as long as it is there.
 */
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
