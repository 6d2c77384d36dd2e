import { normalizeEmail } from '../../common/email';
import { sha256 } from '../../common/sha256';
import { ACCOUNT_KINDS, type AccountKind } from '../../common/uids';
import { isSystem } from '../../core/context/scope';
import { inBatches } from '../../core/ownership/versions';
import { isPlatformAdmin } from '../../strapi/app/admin-roles';
import { wantsConfirmation } from '../../strapi/app/credentials';
import { callerOf, currentRequest } from '../../strapi/app/request';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import { deleteStored, readStored, storeRows, writeStored } from '../../strapi/database/store';
import type { Statement } from '../../strapi/patches/calls';

// People can type any address into their own account, so an address stands for an account only if
// the platform entered it. `confirmed` is no proof: Users & Permissions sets it unasked while
// confirmation is off, and keeps it when the address changes.

interface Addressed {
  id?: number;
  documentId: string | null;
  email: string | null;
}

const COLUMNS = { id: 'id', documentId: 'document_id', email: 'email' };

const digest = (...subject: unknown[]): string => sha256(JSON.stringify(subject));

/** A mark is for one account with one address, so it also lapses when SQL changes the address. */
function markOf(kind: AccountKind, { documentId, email }: Addressed): string {
  return `address_${digest(kind, documentId, normalizeEmail(email ?? ''))}`;
}

const doubtsPrefix = (kind: AccountKind, { documentId }: Addressed): string =>
  `unproved_${digest(kind, documentId)}`;

/** A doubt says that the account once had this address without proof. */
const doubtOf = (kind: AccountKind, account: Addressed): string =>
  doubtsPrefix(kind, account) + digest(markOf(kind, account));

/** Says that the account registered with this address while it had to be confirmed. */
const confirmationOf = (kind: AccountKind, account: Addressed): string =>
  `confirming_${digest(markOf(kind, account))}`;

/** Those of these accounts whose address the platform entered. */
export async function withProvedAddress<Account extends Addressed>(
  kind: AccountKind,
  accounts: Account[]
): Promise<Account[]> {
  const marks = accounts.map((account) => markOf(kind, account));
  const stored = new Set(
    await inBatches<string, string>(marks, (batch) =>
      storeRows().whereIn('name', batch).pluck('name')
    )
  );
  return accounts.filter((_, index) => stored.has(marks[index]));
}

/** Asks who sent the request, as unscoped code and API tokens often pass on what a visitor typed. */
async function platformSpeaksFor(kind: AccountKind, account: Addressed): Promise<boolean> {
  const request = currentRequest();
  if (!request) return isSystem();
  const caller = callerOf(request);
  if (caller.kind !== 'adminUser' || (kind === 'adminUser' && caller.id === account.id))
    return false;
  // A form that was opened earlier sends back what the account's holder had typed by then.
  if (await readStored(doubtOf(kind, account))) return false;
  return isPlatformAdmin(caller.id);
}

type Change = { before?: Addressed; after?: Addressed; unconfirmed?: boolean };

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
  const accounts = await statement.matching<Addressed>(COLUMNS);
  const email = data[0]?.email;
  if (typeof email !== 'string') return accounts.map((before) => ({ before }));
  // A form sends every field, and saving it says nothing about an address that was there already.
  return accounts
    .map((before) => ({ before, after: { ...before, email } }))
    .filter(({ before, after }) => markOf(kind, before) !== markOf(kind, after));
}

async function giveUpAddress(kind: AccountKind, account: Addressed): Promise<void> {
  const mark = markOf(kind, account);
  if (await readStored(mark)) await deleteStored(mark);
  else await writeStored(doubtOf(kind, account), true);
  await deleteStored(confirmationOf(kind, account));
}

function pastAddresses(kind: AccountKind, account: Addressed): Query {
  const prefix = doubtsPrefix(kind, account);
  // Hex digits end at `f`. Unlike LIKE, a range uses the key's index in every database.
  return storeRows().whereBetween('name', [prefix, `${prefix}g`]);
}

/** For an account that is signed in: whether it had to open a mail to this address to get there. */
export const hasConfirmedAddress = async (
  kind: AccountKind,
  account: Addressed
): Promise<boolean> =>
  Boolean(await readStored(confirmationOf(kind, account))) && wantsConfirmation();

/** The names of all that the store may hold about these accounts' addresses. */
export async function addressMarksOf(kind: AccountKind, ids: number[]): Promise<string[]> {
  const accounts = await inBatches<number, Addressed>(ids, (batch) =>
    from(tableOf(ACCOUNT_KINDS[kind].uid)).select(COLUMNS).whereIn('id', batch)
  );
  const names: string[] = [];
  for (const account of accounts)
    names.push(
      markOf(kind, account),
      confirmationOf(kind, account),
      ...(await run<string[]>(pastAddresses(kind, account).pluck('name')))
    );
  return names;
}

/** For an account whose holder has shown a secret that went only to its address. */
export const proveAddress = (kind: AccountKind, account: Addressed): Promise<void> =>
  writeStored(markOf(kind, account), true);

async function forgetAccount(kind: AccountKind, account: Addressed): Promise<void> {
  await deleteStored(markOf(kind, account));
  await deleteStored(confirmationOf(kind, account));
  await run(pastAddresses(kind, account).delete());
}

/** Keeps the marks in step with a write to the accounts. */
export async function watchAddresses(
  kind: AccountKind,
  statement: Statement
): Promise<() => Promise<void>> {
  const changes = await changesOf(kind, statement);
  const release = statement.type === 'delete' ? forgetAccount : giveUpAddress;
  return async () => {
    for (const { before, after, unconfirmed } of changes) {
      if (before) await release(kind, before);
      if (after && (await platformSpeaksFor(kind, after))) await proveAddress(kind, after);
      else if (after && unconfirmed && (await wantsConfirmation()))
        await writeStored(confirmationOf(kind, after), true);
    }
  };
}
