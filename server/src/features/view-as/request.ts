import type { View } from '../../common/caller';
import { toRowId } from '../../common/ids';
import { accountKinds } from '../../common/uids';
import { bypass } from '../../core/context/bypass';
import { forgetAccess } from '../../core/context/current-access';
import { scopeOfRequest, TENANT_HEADER } from '../../core/context/scope';
import { limitAbility } from '../../strapi/app/abilities';
import { isPlatformAdmin } from '../../strapi/app/admin-roles';
import type { RequestContext } from '../../strapi/app/request';
import { refusal } from '../../strapi/host/errors';
import { viewOnly } from './read-only';
import { type OpenView, openView } from './view';

export const VIEW_AS_HEADER = 'X-Tenant-View-As';

/** The only admin permissions that a view keeps. */
const READING = [
  'plugin::content-manager.explorer.read',
  'plugin::upload.read',
  'plugin::upload.assets.download',
  'plugin::upload.assets.copy-link',
];

/** Strapi's routes that only read, although their method is POST. */
const READING_POSTS = [
  'admin::permission.check',
  'content-manager::uid.generateUID',
  'content-manager::uid.checkUIDAvailability',
  'i18n::content-types.getNonLocalizedAttributes',
];

/** The routes with which the panel starts and keeps the sender's own session. */
const OWN_SESSION =
  /^admin::(authentication\.(login|logout|accessToken)|authenticated-user\.getMe)$/;

const viewed = new WeakMap<RequestContext, OpenView>();

export const viewedIn = (request: RequestContext): OpenView | undefined => viewed.get(request);

function askedIn(header: string, organization: string | undefined): View {
  const [, name, digits] = /^(\w+):(\d+)$/.exec(header) ?? [];
  const [kind, id] = [accountKinds.find((one) => one === name), toRowId(digits)];
  if (kind && id && organization) return { kind, id, organization };
  throw refusal(
    'INVALID_INPUT',
    `${VIEW_AS_HEADER} takes "adminUser:<id>" or "user:<id>", and needs the organization in ${TENANT_HEADER}.`
  );
}

/**
 * The sender stays the request's account, and only their access changes. So no route, not even
 * another plugin's, can hand out a token or a link that acts as the member.
 */
async function startView(request: RequestContext, header: string, route: string): Promise<void> {
  const scope = scopeOfRequest(request);
  const { caller } = scope;
  if (caller.kind !== 'adminUser' || !(await isPlatformAdmin(caller.id)))
    throw refusal(
      'PLATFORM_ONLY',
      `Only the platform’s staff can view as a member, in the admin panel. Leave out the ${VIEW_AS_HEADER} header.`
    );
  const asked = askedIn(header, scope.tenantId);
  if (!['GET', 'HEAD'].includes(request.method) && !READING_POSTS.includes(route)) throw viewOnly();

  const opened = await openView(asked);
  const { view, account } = opened;
  await bypass('service bookkeeping', () =>
    limitAbility(request, READING, view.kind === 'adminUser' ? account : undefined)
  );
  viewed.set(request, opened);
  scope.caller = { ...caller, viewAs: view };
  forgetAccess();
  request.set('Cache-Control', 'private, no-store');
}

export async function startViewIfAsked(request: RequestContext): Promise<void> {
  const header = request.get(VIEW_AS_HEADER);
  if (!header) return;
  const { info, handler, config } = request.state.route;
  const route = `${info.pluginName}::${handler}`;
  // Every GET first passes the route for static files, and the panel loads public settings.
  const isPublic =
    config.auth === false &&
    request.method === 'GET' &&
    (info.type === 'api' || info.pluginName === 'admin');
  if (!isPublic && !OWN_SESSION.test(route)) await startView(request, header, route);
}
