import { createHash } from 'node:crypto';

import { normalizeEmail } from '../../rules/email';
import type { AccountKind } from '../../rules/uids';
import { callerOf, currentRequest, isPlatformAdmin } from '../../strapi/app/request';
import { deleteStored, storeRows, writeStored } from '../../strapi/database/store';
import type { Statement } from '../../strapi/hooks/query-builder';
import { isSystem, runUnscoped } from '../caller/scope';
import { inBatches } from '../ownership/versions';

// People can type any address into their own account, so an address stands for an account only if
// the platform entered it. `confirmed` is no proof: Users & Permissions sets it unasked while
// confirmation is off, and keeps it when the address changes.

interface Addressed {
  id?: number;
  documentId: string | null;
  email: string | null;
}

const COLUMNS = { id: 'id', documentId: 'document_id', email: 'email' };

/** A mark is for one account with one address, so it also lapses when SQL changes the address. */
function markOf(kind: AccountKind, { documentId, email }: Addressed): string {
  const subject = JSON.stringify([kind, documentId, normalizeEmail(email ?? '')]);
  return `address_${createHash('sha256').update(subject).digest('hex')}`;
}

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
async function platformSpeaksFor(kind: AccountKind, { id }: Addressed): Promise<boolean> {
  const request = currentRequest();
  if (!request) return isSystem();
  const caller = callerOf(request);
  if (caller.kind !== 'adminUser' || (kind === 'adminUser' && caller.id === id)) return false;
  return runUnscoped(() => isPlatformAdmin(caller.id));
}

type Change = { before?: Addressed; after?: Addressed };

async function changesOf(kind: AccountKind, statement: Statement): Promise<Change[]> {
  const { type, data } = statement;
  if (type === 'insert') {
    return data.flatMap(({ documentId, email }) =>
      typeof documentId === 'string' && typeof email === 'string'
        ? [{ after: { documentId, email } }]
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

/** Keeps the marks in step with a write to the accounts. */
export async function watchAddresses(
  kind: AccountKind,
  statement: Statement
): Promise<() => Promise<void>> {
  const changes = await changesOf(kind, statement);
  return async () => {
    for (const { before, after } of changes) {
      if (before) await deleteStored(markOf(kind, before));
      if (after && (await platformSpeaksFor(kind, after)))
        await writeStored(markOf(kind, after), true);
    }
  };
}
