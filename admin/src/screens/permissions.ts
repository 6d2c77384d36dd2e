import { useAuth } from '@strapi/strapi/admin';

import type { ScreenActions } from './types';

const ACTIONS: ScreenActions = {
  read: 'plugin::multi-tenant.organizations.read',
  manage: 'plugin::multi-tenant.organizations.manage',
  tokens: 'plugin::multi-tenant.organizations.tokens',
  purge: 'plugin::multi-tenant.organizations.delete',
  inspect: 'plugin::multi-tenant.isolation.read',
};

type Permissions = Array<{ action: string; subject: null }>;

const of = (action: string): Permissions => [{ action, subject: null }];

export const PERMISSIONS = {
  read: of(ACTIONS.read),
  manage: of(ACTIONS.manage),
  createTokens: of(ACTIONS.tokens),
  purge: of(ACTIONS.purge),
  inspect: of(ACTIONS.inspect),
  webhooks: of('admin::webhooks.update'),
  readTokens: of('admin::api-tokens.read'),
  bindTokens: of('admin::api-tokens.update'),
  createAccounts: of('admin::users.create'),
  upload: of('plugin::upload.assets.create'),
};

type Holds = (action: string | RegExp, subject?: string) => boolean;

/**
 * Gives a test of the signed-in account's admin permissions. It decides only which controls to
 * show. Unlike Strapi's `useRBAC`, it has its answer in the first render.
 */
export function useHolds(): Holds {
  const held = useAuth('useHolds', (auth) => auth.permissions);
  return (action, subject) =>
    held.some(
      (one) =>
        (typeof action === 'string' ? one.action === action : action.test(one.action)) &&
        (subject === undefined || one.subject === subject)
    );
}

export function useCan(...names: Array<keyof typeof PERMISSIONS>): boolean {
  const holds = useHolds();
  return names.every((name) => holds(PERMISSIONS[name][0].action));
}
