import { randomBytes } from 'node:crypto';

import isEmpty from 'lodash/isEmpty.js';
import isEqual from 'lodash/isEqual.js';
import omitBy from 'lodash/omitBy.js';

import { fromJson } from '../../common/json';
import { WEBHOOK } from '../../common/uids';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import type { OwnWebhook } from '../../types';
import { recordsOf } from '../organizations/records';

export interface WebhookRecord {
  id: number;
  documentId: string;
  organization: string;
  name: string;
  url: string;
  secret: string;
  events: string[];
  /** The types whose content it gets. Null stands for all. */
  readableTypes: string[] | null;
  isEnabled: boolean;
  createdAt: string;
}

// `db.query` passes its data and its results to lifecycle subscribers, such as an audit log. So the
// secret is read and written only in plain SQL, and they see a mask in its place.

const MASK = '********';
const SHOWN = ['id', 'documentId', 'organization', 'name'];

const records = recordsOf(WEBHOOK);
const webhooks = (): Query => from(tableOf(WEBHOOK));

export const newSecret = (): string => `whsec_${randomBytes(32).toString('base64')}`;

export async function findWebhooks(
  column: 'document_id' | 'organization',
  values: string[]
): Promise<WebhookRecord[]> {
  const rows = await run<WebhookRecord[]>(
    webhooks()
      .select('id', 'organization', 'name', 'url', 'secret', 'events', {
        documentId: 'document_id',
        readableTypes: 'readable_types',
        isEnabled: 'is_enabled',
        createdAt: 'created_at',
      })
      .whereIn(column, values)
      .orderBy('id')
  );
  return rows.map((row) => ({
    ...row,
    events: fromJson(row.events) as string[],
    readableTypes: fromJson(row.readableTypes) as string[] | null,
    isEnabled: Boolean(row.isEnabled),
    createdAt: new Date(row.createdAt).toISOString(),
  }));
}

type Values = Omit<WebhookRecord, 'id' | 'documentId' | 'createdAt'>;

/** The error of a failed statement quotes its values, and Strapi would log them. */
async function storeSecret(id: number, secret: string): Promise<void> {
  await run(webhooks().where({ id }).update({ secret })).catch(({ code, errno }) => {
    const error = new Error(`The database did not store a webhook’s secret (${code}).`);
    throw Object.assign(error, { code, errno });
  });
}

/** Call in a transaction, as for any change of the secret. */
export async function insertWebhook(values: Values): Promise<WebhookRecord> {
  const data = { ...values, secret: MASK };
  const { id, documentId } = await records((query) => query.create({ data, select: SHOWN }));
  await storeSecret(id, values.secret);
  return (await findWebhooks('document_id', [documentId]))[0];
}

export async function updateWebhook(
  record: WebhookRecord,
  values: Partial<Values>
): Promise<WebhookRecord> {
  const { id } = record;
  const changed = omitBy(values, (value, key) => isEqual(value, record[key as keyof Values]));
  const data = values.secret ? { ...changed, secret: MASK } : changed;
  if (!isEmpty(data))
    await records((query) => query.update({ where: { id }, data, select: SHOWN }));
  if (values.secret) await storeSecret(id, values.secret);
  return { ...record, ...values };
}

export const deleteWebhook = ({ id }: WebhookRecord): Promise<unknown> =>
  records((query) => query.delete({ where: { id }, select: SHOWN }));

export const asWebhook = (record: WebhookRecord): OwnWebhook => ({
  documentId: record.documentId,
  organization: record.organization,
  name: record.name,
  url: record.url,
  events: record.events,
  enabled: record.isEnabled,
  createdAt: record.createdAt,
});
