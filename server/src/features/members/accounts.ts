import { z } from 'zod';

import { normalizeEmail } from '../../common/email';
import type { Role } from '../../common/roles';
import { ACCOUNT_KINDS, accountKinds } from '../../common/uids';
import { accountKind, emailInput, parse } from '../../core/api/input';
import { searchText } from '../../core/api/paging';
import { currentAccess } from '../../core/context/current-access';
import { assertPlatform } from '../../core/policy/authorize';
import { host } from '../../strapi/host/host';
import type { MemberInput } from '../../types';
import type { Account, Person } from '../../types/screens';
import { withProvedAddress } from './addresses';

const SUGGESTIONS = 20;

export const personInput = z.strictObject({
  email: emailInput,
  kind: accountKind,
});

type Found = Account & { documentId: string };

async function accountsWhere(kind: Account['kind'], where: object): Promise<Found[]> {
  assertPlatform(await currentAccess(), 'look up accounts');
  const rows: Array<Omit<Found, 'kind'>> = await host()
    .db.query(ACCOUNT_KINDS[kind].uid)
    .findMany({
      select: ['id', 'documentId', 'email'],
      where,
      orderBy: ['email', 'id'],
      limit: SUGGESTIONS,
    });
  return rows.map((row) => ({ ...row, kind }));
}

/** Compared here as well, since a database may take an accented address for the plain one. */
async function accountsWith({ email, kind }: Person): Promise<Found[]> {
  const exact = await accountsWhere(kind, { email });
  const loose = exact.length > 0 ? [] : await accountsWhere(kind, { email: { $eqi: email } });
  return [...exact, ...loose].filter((account) => normalizeEmail(account.email) === email);
}

/** The account that an address stands for. Without one, the address has to be invited. */
export async function provedAccount(person: Person): Promise<Account | undefined> {
  const proved = await withProvedAddress(person.kind, await accountsWith(person));
  return proved.length === 1 ? proved[0] : undefined;
}

/** A few accounts of each kind whose address contains the text. An exact match is among them. */
export async function searchAccounts(query: unknown): Promise<Account[]> {
  const { search } = parse(z.object({ search: searchText }), query);
  const found: Account[] = [];
  for (const kind of accountKinds) {
    const [exact] = await accountsWith({ email: normalizeEmail(search), kind });
    const similar = await accountsWhere(kind, { email: { $containsi: search } });
    found.push(...(exact ? [exact] : []), ...similar.filter(({ id }) => id !== exact?.id));
  }
  return found.map(({ id, email, kind }) => ({ id, email, kind }));
}

export const seatOf = (
  userGroup: string,
  { kind, id }: Pick<Account, 'kind' | 'id'>,
  role?: Role
): MemberInput =>
  kind === 'user' ? { userGroup, role, user: id } : { userGroup, role, adminUser: id };
