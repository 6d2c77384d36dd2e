import { getService } from '../../services/get-service';
import { explainReach } from '../../services/screens/explain-reach';
import { boundTokens, unbindToken, unboundTokens } from '../../services/screens/tokens';
import { typeIsolation } from '../../services/screens/type-isolation';
import { setWebhookEvents, webhookEvents } from '../../services/screens/webhook-events';
import { createOwnToken } from '../../services/tokens/own-tokens';
import { setWebhookBinding, webhookRows } from '../../services/webhooks/screen';
import { dataOf } from '../envelope';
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
