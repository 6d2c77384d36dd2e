import { FILE, ORGANIZATION, PLUGIN_ID } from '../../common/uids';
import { linkOf } from '../database/links';
import { countOf, from, run, tableOf } from '../database/sql';
import { internals } from '../host/host';
import { type Binding, storeBinding, storedWebhooks, WEBHOOK } from './webhooks';

// When the app starts without the plugin, Strapi deletes the permissions and media links that refer
// to the plugin's types, and drops the column with the webhooks' bindings. This file reads those
// rows so that they can be saved, and restores them.

interface Permission {
  uid: string;
  /**
   * The relation to the role or token that has the permission, and that role's or token's
   * documentId.
   */
  holder: [string, string];
  values: { action: string; subject?: string | null };
}

export interface PrunableRows {
  permissions: Permission[];
  logos: Array<{ organization: string; file: string }>;
  webhooks?: Array<{ id: number; url: string; binding: Binding }>;
}

const PREFIX = `plugin::${PLUGIN_ID}.`;

const GRANTEE_RELATIONS: Record<string, string[]> = {
  'plugin::users-permissions.permission': ['role'],
  'admin::permission': ['role', 'apiToken'],
  'admin::api-token-permission': ['token'],
};

const VALUES = ['action', 'actionParameters', 'subject', 'properties', 'conditions'];

async function permissionsIn(uid: string): Promise<Permission[]> {
  const { db } = internals();
  const known = (names: string[]): string[] =>
    names.filter((name) => name in db.metadata.get(uid).attributes);
  const relations = known(GRANTEE_RELATIONS[uid]);
  const rows: any[] = await db.query(uid).findMany({
    where: {
      $or: known(['action', 'subject']).map((name) => ({ [name]: { $startsWith: PREFIX } })),
    },
    populate: Object.fromEntries(relations.map((name) => [name, { select: ['documentId'] }])),
    orderBy: 'id',
  });
  return rows.flatMap((row) => {
    const values: any = Object.fromEntries(known(VALUES).map((name) => [name, row[name]]));
    return relations
      .filter((name) => row[name])
      .map((name): Permission => ({ uid, holder: [name, row[name].documentId], values }));
  });
}

export async function readPrunableRows(): Promise<PrunableRows> {
  const permissions: Permission[][] = [];
  for (const uid of Object.keys(GRANTEE_RELATIONS)) permissions.push(await permissionsIn(uid));
  const { table, sourceColumn, targetColumn, where } = linkOf(ORGANIZATION, 'logo');
  const logos = await run<PrunableRows['logos']>(
    from(`${table} as l`)
      .join(`${tableOf(ORGANIZATION)} as o`, 'o.id', `l.${sourceColumn}`)
      .join(`${tableOf(FILE)} as f`, 'f.id', `l.${targetColumn}`)
      .where(
        Object.fromEntries(Object.entries(where).map(([column, value]) => [`l.${column}`, value]))
      )
      .select({ organization: 'o.document_id', file: 'f.document_id' })
      .orderBy('o.id')
  );
  const webhooks = (await storedWebhooks()).flatMap(({ id, url, tenancyBinding: binding }) =>
    binding ? { id, url, binding } : []
  );
  return { permissions: permissions.flat(), logos, ...(webhooks.length > 0 && { webhooks }) };
}

const idOf = async (uid: string, documentId: string): Promise<number | undefined> =>
  (await run<number[]>(from(tableOf(uid)).where({ document_id: documentId }).pluck('id')))[0];

/** Restores the missing rows whose role, token, organization and file still exist. */
export async function restorePrunedRows({
  permissions,
  logos,
  webhooks = [],
}: PrunableRows): Promise<void> {
  const { db } = internals();
  for (const { id, url, binding } of webhooks) {
    const [webhook] = await storedWebhooks({ id });
    if (webhook?.url === url && !webhook.tenancyBinding) await storeBinding(id, binding);
  }
  for (const {
    uid,
    holder: [name, documentId],
    values,
  } of permissions) {
    const id = await idOf(db.metadata.get(uid).attributes[name].target, documentId);
    const same = {
      action: values.action,
      ...(values.subject && { subject: values.subject }),
      [name]: { id },
    };
    if (id && (await db.query(uid).count({ where: same })) === 0)
      await db.query(uid).create({ data: { ...values, [name]: id } });
  }
  const { table, sourceColumn, targetColumn, where } = linkOf(ORGANIZATION, 'logo');
  for (const logo of logos) {
    const [organization, file] = [
      await idOf(ORGANIZATION, logo.organization),
      await idOf(FILE, logo.file),
    ];
    const slot = { ...where, [sourceColumn]: organization };
    if (organization && file && (await countOf(from(table).where(slot))) === 0)
      await run(from(table).insert({ ...slot, [targetColumn]: file, order: 1 }));
  }
}

function mayMatter({ action, model, params, result }: any): boolean {
  if (model.uid === WEBHOOK) return true;
  if (!(model.uid in GRANTEE_RELATIONS))
    return params?.data?.[model.uid === FILE ? 'related' : 'logo'] !== undefined;
  return (
    action === 'afterDeleteMany' ||
    [result?.action, result?.subject].some((name) => name?.startsWith(PREFIX))
  );
}

/** Calls `listener` after each write that may have changed the rows that Strapi would prune. */
export function onPrunableChange(listener: () => Promise<void>): void {
  const after = (event: unknown): Promise<void> | undefined =>
    mayMatter(event) ? listener() : undefined;
  internals().db.lifecycles.subscribe({
    models: [...Object.keys(GRANTEE_RELATIONS), ORGANIZATION, FILE, WEBHOOK],
    afterCreate: after,
    afterUpdate: after,
    afterDelete: after,
    afterDeleteMany: after,
  });
}
