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

/** Must run unscoped, like all in this file. Older rows may have capitals. */
export async function hasAdminAccount(email: string): Promise<boolean> {
  const similar: Array<{ email: string }> = await internals()
    .db.query(ADMIN_USER)
    .findMany({ select: ['email'], where: { $or: [{ email }, { email: { $eqi: email } }] } });
  return similar.some((account) => account.email.toLowerCase() === email);
}

/** Through Strapi's controller, since that, and not its service, counts the licence's seats. */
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
