import { createHash } from 'node:crypto';

import { ADMIN_USER, API_TOKEN, USER } from '../../common/uids';
import { internals } from '../host/host';
import { callerOf, isByAdminToken, type RequestContext } from './request';

// Repeats Strapi's authentication and permission checks later, outside the original request.

type Permission = string | [action: string, subject: string];

/** What Strapi checked before it let a request through to its route. */
export interface RequestPermissions {
  /** The permissions that the route needs. */
  actions: Permission[];
  /** The id of the admin token, if the request used one to act as the token's owner. */
  adminToken?: number;
  /** A hash of the token's key. Regenerating a token changes its key but keeps its id. */
  keyDigest?: string;
}

const find = (uid: string, where: object, populate: string[] = []): Promise<any> =>
  internals().db.query(uid).findOne({ where, populate });

const digestOf = (token: any): string =>
  createHash('sha256').update(String(token?.accessKey)).digest('hex');

/** `admin::hasPermissions` takes `action`, `[action, subject]` or `{ action, subject }`. */
function permissionsIn(needed: any): Permission[] {
  if (typeof needed === 'string') return [needed];
  const [action, subject] = Array.isArray(needed) ? needed : [needed?.action, needed?.subject];
  if (typeof action !== 'string') return [];
  return [typeof subject === 'string' ? [action, subject] : action];
}

const passedScopes = new WeakMap<object, unknown[]>();

/** Records that Strapi has verified that a request's `auth` has these permissions. */
export function notePassedScopes(auth: object, scopes: unknown): void {
  passedScopes.set(auth, [...new Set([passedScopes.get(auth) ?? [], scopes].flat())]);
}

function neededBy(request: RequestContext): unknown[] {
  const { config, handler, info } = request.state.route ?? {};
  if (info?.type === 'admin') {
    return (config?.policies ?? []).flatMap((policy: any) =>
      policy?.name === 'admin::hasPermissions' ? policy.config.actions : []
    );
  }
  // GraphQL's route has neither handler nor scope: each resolver asks for its own.
  if (handler === undefined) return passedScopes.get(request.state.auth) ?? [];
  return [config?.auth?.scope].flat();
}

/** Must run unscoped. */
export async function permissionsOf(request: RequestContext): Promise<RequestPermissions> {
  const { state } = request;
  const byAdminToken = isByAdminToken(request);
  const byToken = byAdminToken || callerOf(request).kind === 'token';
  const id = Number(state.auth?.credentials?.id);
  return {
    actions: neededBy(request).flatMap(permissionsIn),
    ...(byAdminToken && { adminToken: id }),
    ...(byToken && { keyDigest: digestOf(await find(API_TOKEN, { id })) }),
  };
}

const grants = (
  granted: Array<{ action: string; subject?: string }>,
  actions: Permission[]
): boolean =>
  actions.every((needed) => {
    const [action, subject] = [needed].flat();
    return granted.some(
      (one) => one.action === action && (!subject || !one.subject || one.subject === subject)
    );
  });

const isLive = (token: any, keyDigest?: string): boolean =>
  Boolean(token) &&
  (!keyDigest || keyDigest === digestOf(token)) &&
  !(token.expiresAt && new Date(token.expiresAt) < new Date());

/** Whether Users & Permissions requires users to confirm their email address. */
export async function wantsConfirmation(): Promise<boolean> {
  const settings = await internals().store.get({
    type: 'plugin',
    name: 'users-permissions',
    key: 'advanced',
  });
  return Boolean(settings?.email_confirmation);
}

async function userPasses(id: number, { actions }: RequestPermissions): Promise<boolean> {
  const user = await find(USER, { id }, ['role.permissions']);
  if (!user || user.blocked || (!user.confirmed && (await wantsConfirmation()))) return false;
  return grants(user.role?.permissions ?? [], actions);
}

async function adminPasses(
  id: number,
  { actions, adminToken, keyDigest }: RequestPermissions
): Promise<boolean> {
  const admin = await find(ADMIN_USER, { id });
  if (!admin?.isActive || admin.blocked) return false;
  if (adminToken) {
    const token = await find(API_TOKEN, { id: adminToken }, ['adminPermissions']);
    if (!isLive(token, keyDigest) || !grants(token.adminPermissions, actions)) return false;
  }
  return grants(await internals().service('admin::permission').findUserPermissions(admin), actions);
}

async function tokenPasses(
  id: number,
  { actions, keyDigest }: RequestPermissions
): Promise<boolean> {
  const token = await find(API_TOKEN, { id }, ['permissions']);
  if (!isLive(token, keyDigest)) return false;
  if (token.type === 'read-only')
    return actions.every((action) => /find(One)?$/.test(String(action)));
  return token.type === 'full-access' || grants(token.permissions, actions);
}

const CHECKS = { user: userPasses, adminUser: adminPasses, token: tokenPasses };

/** Whether Strapi would let this account or token through again now. Must run unscoped. */
export const stillPasses = (
  { kind, id }: { kind: keyof typeof CHECKS; id: number },
  permissions: RequestPermissions
): Promise<boolean> => CHECKS[kind](id, permissions);

/** Older Strapi versions have only content API tokens, so tokens have no `kind` attribute. */
export const hasAdminTokens = (): boolean => 'kind' in internals().getModel(API_TOKEN).attributes;
