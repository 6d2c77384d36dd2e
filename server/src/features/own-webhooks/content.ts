import { subjectOf } from '../../common/event-subject';
import { FILE } from '../../common/uids';
import { bypass } from '../../core/context/bypass';
import { currentScope } from '../../core/context/scope';
import { scopedType } from '../../core/plan/registry';
import { fullPermissionsOf } from '../../strapi/app/admin-roles';
import { appLocales } from '../../strapi/app/locales';
import { isByAdminToken, mayFindType } from '../../strapi/app/request';
import { contentTypeSchemas, schemaOf } from '../../strapi/host/host';
import { localesOf } from '../locales/organization-locales';
import { withoutContent } from '../webhooks/delivery';
import { withRelations } from '../webhooks/readable';
import type { DeliveryRow } from './deliveries';
import type { WebhookRecord } from './records';

// Strapi's permissions can keep a type from an organization's owners, and a webhook must not be a
// way round them. So it gets the content of only those types that whoever gave its URL could read.

async function readByAdmin(id: number, organization: number): Promise<(uid: string) => boolean> {
  const [own, all] = [await localesOf(organization), await appLocales()];
  const needed = (uid: string): string[] => (scopedType(uid) && own.length > 0 ? own : all);
  const has = await bypass('service bookkeeping', () => fullPermissionsOf(id, needed));
  return (uid) =>
    uid === FILE ? has('plugin::upload.read') : has('plugin::content-manager.explorer.read', uid);
}

/** The types that Strapi's permissions let the caller read in full. Null stands for all. */
export async function readableTypes(organization: number): Promise<string[] | null> {
  const { caller } = currentScope();
  if (!('id' in caller)) return null;
  if (isByAdminToken()) return [];
  const uids = Object.keys(contentTypeSchemas());
  if (caller.kind === 'adminUser') return uids.filter(await readByAdmin(caller.id, organization));
  const allowed = await Promise.all(
    uids.map((uid) => mayFindType(uid === FILE ? 'plugin::upload.content-api' : uid))
  );
  return uids.filter((_, index) => allowed[index]);
}

async function dataOf(types: string[] | null, { event, payload }: DeliveryRow): Promise<object> {
  const data = JSON.parse(payload);
  const subject = subjectOf(event, data);
  if (!subject || !types) return data;
  const { uid, key, row } = subject;
  if (!types.includes(uid) || !schemaOf(uid)) return withoutContent(data, subject);
  const entry = await withRelations(uid, row, (to, rows) => (types.includes(to) ? rows : []));
  return { ...data, [key]: entry };
}

/** It is made for each attempt, because someone who reads less may have changed the URL since. */
export const bodyOf = async (webhook: WebhookRecord, delivery: DeliveryRow): Promise<string> =>
  JSON.stringify({
    type: delivery.event,
    timestamp: new Date(Number(delivery.queued_at)).toISOString(),
    data: await dataOf(webhook.readableTypes, delivery),
  });
