import { batches } from '../../common/collections';
import { ACCOUNT_KINDS, type AccountKind, USER } from '../../common/uids';
import { currentAccess } from '../../core/context/current-access';
import { ownAccounts } from '../../core/context/own-account';
import { currentScope } from '../../core/context/scope';
import { likeness } from '../../core/ownership/unique-values';
import { assertPlatform } from '../../core/policy/authorize';
import { areAccountsIsolated } from '../../core/policy/rule';
import type { Afterwards } from '../../core/write/steps';
import { bodyOf, currentRequest } from '../../strapi/app/request';
import { readWithMembersLocked } from '../../strapi/database/locks/organizations';
import { lockValues } from '../../strapi/database/locks/values';
import { countOf, from, type Query, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { Statement } from '../../strapi/patches/calls';
import { groupsById } from '../organizations/groups';
import { type Membership, membershipsOf } from './members';
import { endMemberships } from './memberships';
import { watchEmails } from './trusted-emails';

interface Account {
  id: number;
  email: string | null;
}

async function wantsUniqueEmail(kind: AccountKind): Promise<boolean> {
  if (kind === 'adminUser') return true;
  const advanced = await host().store.get({
    type: 'plugin',
    name: 'users-permissions',
    key: 'advanced',
  });
  return (advanced as { unique_email?: boolean } | null)?.unique_email !== false;
}

/** Locks an email address or username, including every spelling that a database treats as equal. */
export const lockAccountValue = (
  kind: AccountKind,
  field: 'email' | 'username',
  value: string
): Promise<boolean> => lockValues(null, [`${kind} ${field} ${likeness('string', value)}`]);

/** Strapi's own check for a taken email address sees only the accounts that the caller can see. */
async function assertEmailIsFree(
  kind: AccountKind,
  account: Account,
  email: unknown
): Promise<void> {
  if (typeof email !== 'string' || email === account.email || !(await wantsUniqueEmail(kind)))
    return;
  await lockAccountValue(kind, 'email', email);
  const others = from(tableOf(ACCOUNT_KINDS[kind].uid))
    .whereNot('id', account.id)
    .whereIn('email', [email, email.toLowerCase()]);
  if ((await countOf(others)) > 0) throw refusal('VALUE_TAKEN', 'Email already taken');
}

/** Checks usernames across tenants too, because older Users & Permissions skips the validator. */
async function assertUsernameIsFree({ id }: Account, username: unknown): Promise<void> {
  const users = (): Query => from(tableOf(USER)).where({ username });
  if (typeof username !== 'string' || (await countOf(users().where({ id }))) > 0) return;
  await lockAccountValue('user', 'username', username);
  if ((await countOf(users())) > 0) throw refusal('VALUE_TAKEN', 'Username already taken');
}

async function assertOwnAccount(kind: AccountKind, statement: Statement): Promise<void> {
  const scope = currentScope();
  if (!areAccountsIsolated(kind, scope) || (await currentAccess()).platform) return;
  const own = ownAccounts(kind, scope);
  const accounts =
    statement.type === 'insert'
      ? undefined
      : await statement.matching<Account>({ id: 'id', email: 'email' });
  if (!accounts || accounts.some(({ id }) => !own.includes(id))) {
    throw refusal(
      'OWN_ACCOUNT_ONLY',
      scope.caller.kind === 'token'
        ? 'Only a platform-wide API token can create, change or delete accounts. Make this token platform-wide, or invite people instead.'
        : 'You can change only your own account. To bring in someone else, invite them. In a sign-up route of your own, use runUnscoped.'
    );
  }
  const [{ email, username } = {}] = statement.data;
  for (const account of accounts) {
    await assertEmailIsFree(kind, account, email);
    if (kind === 'user') await assertUsernameIsFree(account, username);
  }
}

/**
 * Only the platform may choose an account's documentId, which `POST /users` accepts in its body.
 * Role records and archives identify a person by it.
 */
async function assertIdentityIsNew({ type, data }: Statement): Promise<void> {
  const request = type === 'insert' ? currentRequest() : undefined;
  // Strapi stores `['abc']` as `'abc'`, so a documentId inside an array counts too.
  const chosen = request ? [bodyOf(request).documentId].flat(Infinity) : [];
  if (!data.some(({ documentId }) => documentId && chosen.includes(documentId))) return;
  assertPlatform(await currentAccess(), 'choose the documentId of an account');
}

async function watchDeletion(
  kind: AccountKind,
  statement: Statement
): Promise<() => Promise<void>> {
  const ids = (await statement.matching<Account>({ id: 'id' })).map(({ id }) => id);
  const lists: Membership[][] = [];
  for (const batch of batches(ids))
    lists.push(await membershipsOf(kind, (query) => query.whereIn('a.id', batch)));
  const ended = lists.flat();
  const groups = await readWithMembersLocked(() => groupsById(ended.map(({ group }) => group)));
  const access = await currentAccess();
  return () => endMemberships(groups, ended, access);
}

export async function watchAccounts(kind: AccountKind, statement: Statement): Promise<Afterwards> {
  await assertIdentityIsNew(statement);
  await assertOwnAccount(kind, statement);
  const updateEmailTrust = await watchEmails(kind, statement);
  const afterDeletion = statement.type === 'delete' && (await watchDeletion(kind, statement));
  return async () => {
    await updateEmailTrust();
    if (afterDeletion) await afterDeletion();
  };
}
