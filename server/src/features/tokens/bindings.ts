import { API_TOKEN, GROUP, TOKEN_BINDING } from '../../common/uids';
import { bypass } from '../../core/context/bypass';
import { lockValues } from '../../strapi/database/locks/values';
import { documentIdsOf } from '../../strapi/database/pages';
import { from, type Query, raw, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import { revokeOwnTokens } from '../organizations/records';

export const tokenNotFound = (id: number): Error =>
  refusal('NOT_FOUND', `There is no API token with the id ${id} that you manage. Check the id.`);

export const bindings = (): Query =>
  from(`${tableOf(TOKEN_BINDING)} as b`)
    .join(`${tableOf(API_TOKEN)} as t`, 't.document_id', 'b.token')
    .join(`${tableOf(GROUP)} as g`, 'g.document_id', 'b.user_group')
    .select({
      token: 't.id',
      name: raw('coalesce(b.label, t.name)'),
      userGroup: 'b.user_group',
      role: 'b.role',
      group: 'g.id',
    })
    .orderBy('t.id');

/**
 * Sets or removes a token's binding. This runs unscoped, because tenants cannot access bindings.
 */
export function replaceBinding(id: number, binding?: object): Promise<void> {
  return bypass('service bookkeeping', async () => {
    await lockToken(id);
    const { db } = host();
    const found: { documentId: string } | null = await db
      .query(API_TOKEN)
      .findOne({ select: ['documentId'], where: { id } });
    if (!found) throw tokenNotFound(id);
    if (!binding) await revokeOwnTokens('token', [found.documentId]);
    const where = { token: found.documentId };
    const label = (await db.query(TOKEN_BINDING).findOne({ where }))?.label;
    await db.query(TOKEN_BINDING).deleteMany({ where });
    if (binding) await db.query(TOKEN_BINDING).create({ data: { label, ...binding, ...where } });
  });
}

/** Prevents a token from getting two bindings. Take this lock after the organization's. */
export const lockToken = (id: number): Promise<boolean> => lockValues(null, [`API token ${id}`]);

/** A token that is deleted in Strapi's own settings loses its binding, as if it had been unbound. */
export async function unbindBeforeDeletion(uid: string, where: object | undefined): Promise<void> {
  if (uid !== API_TOKEN) return;
  await bypass('service bookkeeping', async () => {
    const { db } = host();
    const tokens = await db.query(API_TOKEN).findMany({ select: ['documentId'], where });
    await db.query(TOKEN_BINDING).deleteMany({ where: { token: documentIdsOf(tokens) } });
  });
}
