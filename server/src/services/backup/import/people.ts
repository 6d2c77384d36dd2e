import { withProvedAddress } from '../../../isolation/directory/addresses';
import { inBatches } from '../../../isolation/ownership/versions';
import type { Person } from '../../../rules/archive/format';
import { groupBy, unique } from '../../../rules/collections';
import { normalizeEmail } from '../../../rules/email';
import { isDocumentId } from '../../../rules/ids';
import { ACCOUNT_KINDS, type AccountKind } from '../../../rules/uids';
import { from, type Query, raw, tableOf } from '../../../strapi/database/sql';
import { ACCOUNT, type Account } from '../outsiders';
import { type Load, noteUnmatched } from './load';

const accounts = (kind: AccountKind): Query =>
  from(tableOf(ACCOUNT_KINDS[kind].uid)).select(ACCOUNT).orderBy('id');

const addressOf = ({ email }: Account | Person): string => normalizeEmail(email ?? '');

async function holdersOf(kind: AccountKind, people: Person[]): Promise<Account[]> {
  const addresses = unique(people.flatMap((person) => [addressOf(person), person.email]));
  const found = await inBatches<string, Account>(addresses, (batch) =>
    accounts(kind).whereIn(raw('lower(email)') as never, batch)
  );
  return [...new Map(found.map((account) => [account.id, account])).values()];
}

/**
 * The id of each person's account: the very same one, whatever its address is now, or else the only
 * one that their address stands for. Those who have none go into the report.
 */
export async function findPeople(
  load: Load,
  kind: AccountKind,
  people: Person[]
): Promise<Array<number | undefined>> {
  const same = groupBy(
    await inBatches<string, Account>(
      unique(people.map(({ documentId }) => documentId).filter(isDocumentId)),
      (batch) => accounts(kind).whereIn('document_id', batch)
    ),
    ({ documentId }) => documentId
  );
  const others = people.filter(({ documentId }) => !same.has(documentId));
  const holders = await holdersOf(kind, others);
  const held = new Set(holders.map(addressOf));
  const proved = groupBy(
    load.trustAddresses ? holders : await withProvedAddress(kind, holders),
    addressOf
  );

  return people.map((person) => {
    const candidates = proved.get(addressOf(person)) ?? [];
    const [account] = same.get(person.documentId) ?? (candidates.length === 1 ? candidates : []);
    if (account) return account.id;
    const unmatched = noteUnmatched(load, kind, person.email);
    if (candidates.length === 0 && held.has(addressOf(person))) unmatched.unproved = true;
    return undefined;
  });
}
