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

const emailOf = ({ email }: Pick<Account, 'email'>): string => normalizeEmail(email ?? '');

async function accountsWithEmailOf(kind: AccountKind, people: Person[]): Promise<Account[]> {
  const emails = unique(people.flatMap((person) => [emailOf(person), person.email]))
    // PostgreSQL rejects text with a NUL in it.
    .filter((email) => !email.includes('\0'));
  const found = await inBatches<string, Account>(emails, (batch) =>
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
  accounts: Account[]
): void {
  conflicts.set(`${kind}:${account.id}`, {
    email,
    kind,
    account: { documentId: account.documentId as string, email: account.email },
    heldBy: accounts.flatMap(({ documentId }) => documentId ?? []),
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
    person.email !== WITHHELD && emailOf(sameAs(person) ?? { email: null }) !== emailOf(person);
  const accounts = await accountsWithEmailOf(kind, people.filter(isInQuestion));
  const byEmail = groupBy(accounts, emailOf);
  const trusted = groupBy(
    load.trustAddresses ? accounts : await withTrustedEmail(kind, accounts),
    emailOf
  );

  return people.map((person) => {
    const account = sameAs(person);
    if (!isInQuestion(person)) return account?.id;
    const others = byEmail.get(emailOf(person));
    if (account && others) noteConflict(load, kind, person, account, others);
    if (account) return account.id;

    const candidates = trusted.get(emailOf(person)) ?? [];
    if (candidates.length === 1) return candidates[0].id;
    const unmatched = noteUnmatched(load, kind, person.email);
    if (candidates.length === 0 && others) unmatched.unproved = true;
    return undefined;
  });
}
