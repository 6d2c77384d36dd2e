import { getService } from '../../../core/api/get-service';
import { explainReach } from '../../audit/explain-reach';
import { boundTokens, unbindToken, unboundTokens } from '../../tokens/screen';
import { typeIsolation } from '../../audit/type-isolation';
import { setWebhookEvents, webhookEvents } from '../../webhooks/event-screen';
import { createOwnToken } from '../../tokens/own-tokens';
import { setWebhookBinding, webhookRows } from '../../webhooks/screen';
import { dataOf } from '../../../core/api/envelope';
import { forStaff, inOrganization } from '../../../core/api/screen-actions';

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
