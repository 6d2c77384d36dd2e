import intersection from 'lodash/intersection.js';

import { internals } from '../host/host';
import type { RequestContext } from './request';

/** A rule of the CASL ability that Strapi makes from an admin account's permissions. */
interface Rule {
  action: string;
  subject: string;
  fields?: string[];
  conditions?: object;
}

/** What both rules allow. A rule without `fields` or `conditions` has no such limit. */
function overlap(a: Rule, b: Rule): Rule[] {
  if (a.action !== b.action || a.subject !== b.subject) return [];
  const fields = a.fields && b.fields ? intersection(a.fields, b.fields) : (a.fields ?? b.fields);
  const conditions =
    a.conditions && b.conditions
      ? { $and: [a.conditions, b.conditions] }
      : (a.conditions ?? b.conditions);
  return fields?.length === 0 ? [] : [{ ...a, fields, conditions }];
}

/**
 * Limits the request's admin permissions to these actions, and to what the admin `account` may do
 * too, if there is one. It never adds any. Must run unscoped.
 */
export async function limitAbility(
  { state }: RequestContext,
  actions: string[],
  account?: object
): Promise<void> {
  const own: Rule[] = state.userAbility.rules.filter(({ action }: Rule) =>
    actions.includes(action)
  );
  const { engine } = internals().service('admin::permission');
  const other: Rule[] | undefined = account && (await engine.generateUserAbility(account)).rules;
  state.userAbility.update(other?.flatMap((a) => own.flatMap((b) => overlap(a, b))) ?? own);
}

/** The permissions of `account` that the request's ability still has, as the panel loads them. */
export async function permissionsLeft(
  { state }: RequestContext,
  account: object
): Promise<object[]> {
  const { findUserPermissions, sanitizePermission } = internals().service('admin::permission');
  return (await findUserPermissions(account))
    .filter(({ action, subject }: any) => state.userAbility.can(action, subject ?? 'all'))
    .map(sanitizePermission);
}
