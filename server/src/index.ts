import { createPlugin } from './core/plugin';
import { activityFeature } from './features/activity';
import { auditFeature } from './features/audit';
import { backupFeature } from './features/backup';
import { dataTransferFeature } from './features/data-transfer';
import { detachFeature } from './features/detach';
import { domainsFeature } from './features/domains';
import { downloadsFeature } from './features/downloads';
import { editorsFeature } from './features/editors';
import { guardsFeature } from './features/guards';
import { invitationsFeature } from './features/invitations';
import { localesFeature } from './features/locales';
import { loggingFeature } from './features/logging';
import { mediaFeature } from './features/media';
import { membersFeature } from './features/members';
import { movesFeature } from './features/moves';
import { openapiFeature } from './features/openapi';
import { organizationsFeature } from './features/organizations';
import { overviewFeature } from './features/overview';
import { ownWebhooksFeature } from './features/own-webhooks';
import { previewsFeature } from './features/previews';
import { provisioningFeature } from './features/provisioning';
import { publicEntriesFeature } from './features/public-entries';
import { purgeFeature } from './features/purge';
import { rateLimitFeature } from './features/rate-limit';
import { requestLimitsFeature } from './features/request-limits';
import { rolesFeature } from './features/roles';
import { rowSecurityFeature } from './features/row-security';
import { scopeFeature } from './features/scope';
import { setupFeature } from './features/setup';
import { sharingFeature } from './features/sharing';
import { sitesFeature } from './features/sites';
import { tokensFeature } from './features/tokens';
import { viewAsFeature } from './features/view-as';
import { webhooksFeature } from './features/webhooks';

export { previewUrlOfEntry } from './features/previews/helper';
export { siteUrlOfEntry, tenantOrigins } from './features/sites/helpers';
export type * from './types';
export { type Tenancy, tenancy } from './types/tenancy';

// A feature comes after those that it builds on. Their start-up and write steps run in this order.
const plugin: Record<string, unknown> = createPlugin([
  scopeFeature,
  loggingFeature,
  guardsFeature,
  rowSecurityFeature,
  organizationsFeature,
  rateLimitFeature,
  requestLimitsFeature,
  localesFeature,
  membersFeature,
  invitationsFeature,
  rolesFeature,
  tokensFeature,
  publicEntriesFeature,
  sharingFeature,
  mediaFeature,
  movesFeature,
  sitesFeature,
  domainsFeature,
  previewsFeature,
  editorsFeature,
  webhooksFeature,
  ownWebhooksFeature,
  activityFeature,
  viewAsFeature,
  purgeFeature,
  backupFeature,
  downloadsFeature,
  detachFeature,
  dataTransferFeature,
  auditFeature,
  provisioningFeature,
  setupFeature,
  overviewFeature,
  openapiFeature,
]);

export default plugin;
