import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { LookupFunction } from 'node:net';

import type { WebhookDelivery } from '../../types';
import type { WebhookRecord } from './records';
import { allowedAddressesOf } from './target';

export const TIMEOUT_MS = 15_000;

export interface Answer {
  status?: number;
  retryAfter?: string;
  failure?: WebhookDelivery['failure'];
}

interface Message {
  id: string;
  body: string;
}

async function headersFor(secret: string, { id, body }: Message): Promise<Record<string, string>> {
  const { Webhook } = await import('standardwebhooks');
  const now = new Date();
  return {
    'content-type': 'application/json',
    'user-agent': 'strapi-plugin-tenancy',
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    'webhook-signature': new Webhook(secret).sign(id, now, body),
  };
}

async function exchange(
  webhook: WebhookRecord,
  message: Message,
  signal: AbortSignal
): Promise<Answer> {
  const url = new URL(webhook.url);
  const addresses = await allowedAddressesOf(url);
  if (addresses.length === 0) return { failure: 'address' };
  // The connection goes to the addresses that were checked. A second lookup could give others.
  const lookup: LookupFunction = (_, { all }, done) =>
    setImmediate(() => done(null, all ? addresses : addresses[0].address, addresses[0].family));
  const headers = await headersFor(webhook.secret, message);
  const client = url.protocol === 'https:' ? https : http;
  const request = client.request(url, { method: 'POST', agent: false, headers, lookup });
  try {
    request.on('error', () => undefined).end(message.body);
    const [response] = (await once(request, 'response', { signal })) as [IncomingMessage];
    return { status: response.statusCode, retryAfter: response.headers['retry-after'] };
  } finally {
    request.destroy();
  }
}

/**
 * Sends one signed request, and never throws. It follows no redirect, and reads only the head of
 * the answer, whose size Node limits.
 */
export async function post(
  webhook: WebhookRecord,
  message: Message,
  controller: AbortController
): Promise<Answer> {
  const timer = setTimeout(() => controller.abort(), TIMEOUT_MS);
  try {
    return await exchange(webhook, message, controller.signal);
  } catch (error) {
    if (controller.signal.aborted) return { failure: 'timeout' };
    const { code = '' } = error as NodeJS.ErrnoException;
    return { failure: /CERT|UNABLE_TO_VERIFY/.test(code) ? 'certificate' : 'connection' };
  } finally {
    clearTimeout(timer);
  }
}
