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

/** Decides only which controls to show. The server decides what is allowed. */
export function useCan(...names: Array<keyof typeof PERMISSIONS>): boolean {
  const held = useAuth('useCan', (auth) => auth.permissions);
  return names.every((name) => held.some(({ action }) => action === PERMISSIONS[name][0].action));
}
