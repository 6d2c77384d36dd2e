import { getService } from '../../../core/api/get-service';
import { explainReach } from '../explain-reach';
import { boundTokens, unbindToken, unboundTokens } from '../tokens';
import { typeIsolation } from '../type-isolation';
import { setWebhookEvents, webhookEvents } from '../webhook-events';
import { createOwnToken } from '../../tokens/own-tokens';
import { setWebhookBinding, webhookRows } from '../../webhooks/screen';
import { dataOf } from '../../../core/api/envelope';
import { forStaff, inOrganization } from './action';

export const tokens = {
  unbound: forStaff(unboundTokens),
  find: inOrganization(boundTokens),
  create: inOrganization((ctx) => getService('token').bind(dataOf(ctx))),
  createOwn: inOrganization((ctx) => createOwnToken(dataOf(ctx))),
  delete: inOrganization((ctx) => unbindToken(ctx.params.id)),
};

export const isolation = {
  types: forStaff(typeIsolation),
  audit: forStaff(() => getService('audit').run()),
  reach: forStaff((ctx) => explainReach(ctx.query)),
};

export const webhooks = {
  find: forStaff(webhookEvents),
  update: forStaff((ctx) => setWebhookEvents(ctx.params.id, dataOf(ctx))),
  bindings: forStaff(webhookRows),
  bind: forStaff((ctx) => setWebhookBinding(ctx.params.id, dataOf(ctx))),
};
