import map from 'lodash/map.js';
import uniqBy from 'lodash/uniqBy.js';

import { groupBy, unique } from '../../../common/collections';
import { normalizeEmail } from '../../../common/email';
import { isDocumentId } from '../../../common/ids';
import { ACCOUNT_KINDS, type AccountKind } from '../../../common/uids';
import { inBatches } from '../../../core/ownership/versions';
import { from, raw, tableOf } from '../../../strapi/database/sql';
import { withTrustedEmail } from '../../members/trusted-emails';
import { type Person, WITHHELD } from '../archive/format';
import { rowsWhere } from '../reader/lookups';
import { ACCOUNT, type Account } from '../reader/outsiders';
import { type Load, noteUnmatched } from './load';

const addressOf = ({ email }: Pick<Account, 'email'>): string => normalizeEmail(email ?? '');

async function holdersOf(kind: AccountKind, people: Person[]): Promise<Account[]> {
  const addresses = unique(people.flatMap((person) => [addressOf(person), person.email]))
    // PostgreSQL rejects text with a NUL in it.
    .filter((address) => !address.includes('\0'));
  const found = await inBatches<string, Account>(addresses, (batch) =>
    from(tableOf(ACCOUNT_KINDS[kind].uid))
      .select(ACCOUNT)
      .orderBy('id')
      .whereIn(raw('lower(email)') as never, batch)
  );
  return uniqBy(found, 'id');
}

function noteConflict(
  { conflicts }: Load,
  kind: AccountKind,
  { email }: Person,
  account: Account,
  holders: Account[]
): void {
  conflicts.set(`${kind}:${account.id}`, {
    email,
    kind,
    account: { documentId: account.documentId as string, email: account.email },
    heldBy: holders.flatMap(({ documentId }) => documentId ?? []),
  });
}

/**
 * Finds each person's account id. The account with the same documentId wins, even if its email
 * address has changed. Otherwise exactly one account must have the email address, and the platform
 * must have entered it, unless `trustAddresses` is set. The report lists people without an account,
 * and people whose email address belongs to another account in this app.
 */
export async function findPeople(
  load: Load,
  kind: AccountKind,
  people: Person[]
): Promise<Array<number | undefined>> {
  const documentIds = map(people, 'documentId').filter(isDocumentId);
  const known = await rowsWhere<Account>(
    ACCOUNT_KINDS[kind].uid,
    'document_id',
    documentIds,
    ACCOUNT
  );
  const same = groupBy(known, ({ documentId }) => documentId);
  const sameAs = ({ documentId }: Person): Account | undefined => same.get(documentId)?.[0];
  const isInQuestion = (person: Person): boolean =>
    person.email !== WITHHELD && addressOf(sameAs(person) ?? { email: null }) !== addressOf(person);
  const holders = await holdersOf(kind, people.filter(isInQuestion));
  const held = groupBy(holders, addressOf);
  const proved = groupBy(
    load.trustAddresses ? holders : await withTrustedEmail(kind, holders),
    addressOf
  );

  return people.map((person) => {
    const account = sameAs(person);
    if (!isInQuestion(person)) return account?.id;
    const others = held.get(addressOf(person));
    if (account && others) noteConflict(load, kind, person, account, others);
    if (account) return account.id;

    const candidates = proved.get(addressOf(person)) ?? [];
    if (candidates.length === 1) return candidates[0].id;
    const unmatched = noteUnmatched(load, kind, person.email);
    if (candidates.length === 0 && others) unmatched.unproved = true;
    return undefined;
  });
}
