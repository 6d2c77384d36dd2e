import { ADMIN_USER } from '../../common/uids';
import { refusal, strapiUtils } from '../host/errors';
import { internals } from '../host/host';
import { currentRequest } from './request';

interface NewAccount {
  email: string;
  firstname: string;
  lastname?: string;
  password: string;
  /** The id of its only role. */
  role: number;
}

/**
 * Must run unscoped, like every function in this file. Ignores case, because older accounts may
 * have capitals in their email address.
 */
export async function hasAdminAccount(email: string): Promise<boolean> {
  const similar: Array<{ email: string }> = await internals()
    .db.query(ADMIN_USER)
    .findMany({ select: ['email'], where: { $or: [{ email }, { email: { $eqi: email } }] } });
  return similar.some((account) => account.email.toLowerCase() === email);
}

/**
 * Calls Strapi's controller, because only the controller enforces the licence's limit on admins.
 */
async function inviteAsStrapiDoes(body: object): Promise<string> {
  let answer: any;
  const ctx = Object.create(currentRequest() ?? null, {
    request: { value: { body } },
    created: { value: (sent: unknown) => (answer = sent) },
  });
  try {
    await internals().controller(ADMIN_USER).create(ctx);
  } catch (error) {
    if (!(error instanceof strapiUtils().errors.ForbiddenError)) throw error;
    throw refusal(
      'LIMIT_REACHED',
      'This app has no seat left for another admin account. Ask the platform’s staff.',
      { limit: 'seats' }
    );
  }
  return answer.data.registrationToken;
}

/** Creates an account that can sign in at once. */
export async function createAdminAccount({
  email,
  role,
  password,
  ...names
}: NewAccount): Promise<{ id: number; documentId: string; email: string }> {
  const registrationToken = await inviteAsStrapiDoes({ ...names, email, roles: [role] });
  const userInfo = { ...names, password };
  return internals().service(ADMIN_USER).register({ registrationToken, userInfo });
}
