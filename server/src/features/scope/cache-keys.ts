import type { Caller } from '../../common/caller';
import { sha256 } from '../../common/sha256';
import type { Access, Share } from '../../core/context/access';

export const cacheTagOf = (organization: string): string => `organization:${organization}`;

const byId = <Value>(entries: Map<number, Value>): Array<[number, Value]> =>
  [...entries].sort(([a], [b]) => a - b);

const factsOf = ({
  organization,
  role,
  groups,
  above = [],
  shares = [],
  limit,
}: Share): unknown[] => [
  organization.documentId,
  organization.state,
  role,
  role === 'owner' ? [] : byId(groups),
  ...[...above].sort((a, b) => a - b),
  ...(limit ? [limit.definition] : []),
  ...shares.map((share) => JSON.stringify(factsOf(share))).sort(),
];

/** Two callers get the same key exactly when they can access the same entries in the same roles. */
export function cacheKeyOf(kind: Caller['kind'], access: Access): string {
  const { platform, everything, named, refusal } = access;
  const grants = byId(access.grants).map(([, grant]) => factsOf(grant));
  const facts = [
    kind,
    platform,
    everything,
    refusal,
    named?.documentId,
    named?.state,
    grants,
    ...(access.libraries ?? []),
    ...(access.extraRows ?? []),
  ];
  return sha256(JSON.stringify(facts)).slice(0, 32);
}
