import { isAccount } from '../../common/caller';
import { normalizeEmail } from '../../common/email';
import { sha256 } from '../../common/sha256';
import { ACCOUNT_KINDS, type AccountKind } from '../../common/uids';
import { isSentByPlatform } from '../../core/context/sender';
import { inBatches } from '../../core/ownership/versions';
import { wantsConfirmation } from '../../strapi/app/credentials';
import { callerOf, currentRequest } from '../../strapi/app/request';
import { from, type Query, raw, run, tableOf } from '../../strapi/database/sql';
import { deleteStored, readStored, storeRows, writeStored } from '../../strapi/database/store';
import type { Statement } from '../../strapi/patches/calls';

// People can type any email address into their own account. So an email address identifies an
// account only if it is trusted: staff or the app's own code entered it, or the person signed up
// through an invitation to it. `confirmed` is not enough. Users & Permissions sets it automatically
// while confirmation is off, and keeps it when the email address changes.

interface AccountEmail {
  id?: number;
  documentId: string | null;
  email: string | null;
}

const COLUMNS = { id: 'id', documentId: 'document_id', email: 'email' };

const digest = (...subject: unknown[]): string => sha256(JSON.stringify(subject));

/**
 * The store key that marks an email address as trusted for one account. The key is derived from
 * both, so it stops matching even if plain SQL changes the email address.
 */
function trustedKey(kind: AccountKind, { documentId, email }: AccountEmail): string {
  return `address_${digest(kind, documentId, normalizeEmail(email ?? ''))}`;
}

const untrustedPrefix = (kind: AccountKind, { documentId }: AccountEmail): string =>
  `unproved_${digest(kind, documentId)}`;

/**
 * The store key that records that the account once had this email address without it being trusted.
 */
const untrustedKey = (kind: AccountKind, account: AccountEmail): string =>
  untrustedPrefix(kind, account) + digest(trustedKey(kind, account));

/** The store key that records that the account registered while confirmation was required. */
const confirmationKey = (kind: AccountKind, account: AccountEmail): string =>
  `confirming_${digest(trustedKey(kind, account))}`;

/** Keeps only the accounts whose email address is trusted. */
export async function withTrustedEmail<Account extends AccountEmail>(
  kind: AccountKind,
  accounts: Account[]
): Promise<Account[]> {
  const keys = accounts.map((account) => trustedKey(kind, account));
  const stored = new Set(
    await inBatches<string, string>(keys, (batch) =>
      storeRows().whereIn('name', batch).pluck('name')
    )
  );
  return accounts.filter((_, index) => stored.has(keys[index]));
}

/**
 * Whether this email address was entered by staff for someone else, or by the app's own code
 * outside a request.
 */
async function isEnteredByPlatform(kind: AccountKind, account: AccountEmail): Promise<boolean> {
  const request = currentRequest();
  if (!(await isSentByPlatform())) return false;
  if (!request) return true;
  if (isAccount(callerOf(request), kind, account.id)) return false;
  // A form that staff opened earlier may send back an email address that the person had typed.
  return !(await readStored(untrustedKey(kind, account)));
}

type Change = { before?: AccountEmail; after?: AccountEmail; unconfirmed?: boolean };

async function changesOf(kind: AccountKind, statement: Statement): Promise<Change[]> {
  const { type, data } = statement;
  if (type === 'insert') {
    return data.flatMap(({ documentId, email, confirmed }) =>
      typeof documentId === 'string' && typeof email === 'string'
        ? [{ after: { documentId, email }, unconfirmed: kind === 'user' && !confirmed }]
        : []
    );
  }
  if (type === 'update' && data[0]?.email === undefined) return [];
  const accounts = await statement.matching<AccountEmail>(COLUMNS);
  const email = data[0]?.email;
  if (typeof email !== 'string') return accounts.map((before) => ({ before }));
  // A form sends every field, so saving an unchanged email address must not make it trusted.
  return accounts
    .map((before) => ({ before, after: { ...before, email } }))
    .filter(({ before, after }) => trustedKey(kind, before) !== trustedKey(kind, after));
}

async function giveUpEmail(kind: AccountKind, account: AccountEmail): Promise<void> {
  const key = trustedKey(kind, account);
  if (await readStored(key)) await deleteStored(key);
  else await writeStored(untrustedKey(kind, account), true);
  await deleteStored(confirmationKey(kind, account));
}

function untrustedEmails(kind: AccountKind, account: AccountEmail): Query {
  const prefix = untrustedPrefix(kind, account);
  // Hex digits end at `f`. Unlike LIKE, a range uses the key's index in every database.
  return storeRows().whereBetween('name', [prefix, `${prefix}g`]);
}

/**
 * Whether a signed-in account must have opened a confirmation mail to its current email address.
 */
export const hasConfirmedEmail = async (
  kind: AccountKind,
  account: AccountEmail
): Promise<boolean> =>
  Boolean(await readStored(confirmationKey(kind, account))) && wantsConfirmation();

/** Every key that the store may have about these accounts' email addresses. */
export async function emailStoreKeysOf(kind: AccountKind, ids: number[]): Promise<string[]> {
  const accounts = await inBatches<number, AccountEmail>(ids, (batch) =>
    from(tableOf(ACCOUNT_KINDS[kind].uid)).select(COLUMNS).whereIn('id', batch)
  );
  const untrusted = await inBatches<string, string>(
    accounts.map((account) => untrustedPrefix(kind, account)),
    (prefixes) =>
      storeRows()
        .whereIn(raw(`substr(name, 1, ${prefixes[0].length})`) as never, prefixes)
        .pluck('name')
  );
  return accounts
    .flatMap((account) => [trustedKey(kind, account), confirmationKey(kind, account)])
    .concat(untrusted);
}

/** Marks the email address as trusted, for example after the person used a token mailed to it. */
export const trustEmail = (kind: AccountKind, account: AccountEmail): Promise<void> =>
  writeStored(trustedKey(kind, account), true);

async function forgetAccount(kind: AccountKind, account: AccountEmail): Promise<void> {
  await deleteStored(trustedKey(kind, account));
  await deleteStored(confirmationKey(kind, account));
  await run(untrustedEmails(kind, account).delete());
}

/**
 * Call before a write to accounts. The returned function updates the store keys after the write.
 */
export async function watchEmails(
  kind: AccountKind,
  statement: Statement
): Promise<() => Promise<void>> {
  const changes = await changesOf(kind, statement);
  const release = statement.type === 'delete' ? forgetAccount : giveUpEmail;
  return async () => {
    for (const { before, after, unconfirmed } of changes) {
      if (before) await release(kind, before);
      if (after && (await isEnteredByPlatform(kind, after))) await trustEmail(kind, after);
      else if (after && unconfirmed && (await wantsConfirmation()))
        await writeStored(confirmationKey(kind, after), true);
    }
  };
}
