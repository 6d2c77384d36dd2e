import { z } from 'zod';

import { isEmail, normalizeEmail } from '../../common/email';
import { type AccountKind, ADMIN_USER, USER } from '../../common/uids';
import { from, run, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';

export const ownerInput = z
  .string()
  .transform(normalizeEmail)
  .refine(isEmail, 'Expected an email address');

async function idOf(uid: string, email: string, where: object = {}): Promise<number | undefined> {
  const accounts = from(tableOf(uid)).whereRaw('lower(email) = ?', [email]).where(where);
  const found = await run<Array<{ id: number; email: string }>>(
    accounts.select('id', 'email').orderBy('id')
  );
  // MySQL ignores accents when it compares, so compare again here.
  return found.find((account) => normalizeEmail(account.email) === email)?.id;
}

export interface Account {
  kind: AccountKind;
  id: number;
}

/**
 * Prefers an admin account, because anyone could have registered a user with that email address.
 */
export async function accountWith(email: string): Promise<Account> {
  const adminUser = await idOf(ADMIN_USER, email);
  if (adminUser) return { kind: 'adminUser', id: adminUser };
  const user = await idOf(USER, email, { confirmed: true });
  if (user) return { kind: 'user', id: user };
  throw refusal(
    'NOT_FOUND',
    `No admin account and no confirmed user has the email address ${email}. Create the account first, or give another owner (--owner).`
  );
}
