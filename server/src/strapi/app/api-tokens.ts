import { API_TOKEN } from '../../common/uids';
import { internals } from '../host/host';
import { hasAdminTokens } from './credentials';

const DAY_MS = 24 * 60 * 60 * 1000;

export const contentApiActions = (): string[] =>
  internals().contentAPI.permissions.providers.action.keys();

/** Creates a content API token that has only these permissions. Must run unscoped. */
export const createApiToken = (
  name: string,
  permissions: string[],
  days: number | null
): Promise<{ id: number; accessKey: string }> =>
  internals()
    .service(API_TOKEN)
    .create({
      name,
      type: 'custom',
      permissions,
      lifespan: days && days * DAY_MS,
      ...(hasAdminTokens() && { kind: 'content-api' }),
    });

/** Must run unscoped. */
export async function revokeApiToken(documentId: string): Promise<void> {
  const { db } = internals();
  const token = await db
    .query(API_TOKEN)
    .findOne({ where: { documentId }, populate: ['permissions'] });
  if (!token) return;
  // Strapi does not delete a token's permissions when it revokes the token.
  const id = token.permissions.map((permission: { id: number }) => permission.id);
  await db.query('admin::api-token-permission').deleteMany({ where: { id } });
  await internals().service(API_TOKEN).revoke(token.id);
}
