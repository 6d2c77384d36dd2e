import memoize from 'lodash/memoize.js';

import type { Owner } from '../../common/owner';
import { actionsOf, type Assignment, atLeast, higher } from '../../common/roles';
import { CUSTOM_ROLE } from '../../common/uids';
import {
  type Access,
  grantOver,
  type Limit,
  roleOver,
  type Share,
} from '../../core/context/access';
import { membershipLimits } from '../../core/context/memberships-sql';
import { scopedTypes } from '../../core/plan/registry';
import { unlimited, withOnly } from '../../core/policy/limits';
import { from, run, tableOf } from '../../strapi/database/sql';

/** Stands for the types that the app may add later, which a role for all types would cover. */
const LATER_TYPE = 'a later type';

async function storedLimit(customRole: string): Promise<Limit | undefined> {
  const stored = from(tableOf(CUSTOM_ROLE)).where({ document_id: customRole }).pluck('permissions');
  const [definition = null] = await run<unknown[]>(stored);
  return membershipLimits.all()[0]?.limitOf(customRole, definition);
}

/** A list of people asks about the same few roles many times. */
const readers = new WeakMap<Access, typeof storedLimit>();

async function limitOf(access: Access, { customRole }: Assignment): Promise<Limit | undefined> {
  const read = readers.get(access) ?? memoize(storedLimit);
  readers.set(access, read);
  return customRole ? read(customRole) : undefined;
}

/** Whether `own` allows everything that a role does, after its limit. */
const covers = (own: Limit, { role }: Assignment, limit: Limit | undefined): boolean =>
  [LATER_TYPE, ...scopedTypes().map(({ uid }) => uid)].every((uid) =>
    actionsOf(role).every((action) => {
      const [held, asked] = [own.localesFor(uid, action), limit?.localesFor(uid, action) ?? 'all'];
      return held === 'all' || (asked !== 'all' && asked.every((one) => held.includes(one)));
    })
  );

/**
 * Whether the caller may give this role in a group, or take it away. A manager with a custom role
 * may do so only if that role allows everything that this one does.
 */
export async function mayAssign(access: Access, group: Owner, asked: Assignment): Promise<boolean> {
  const needed = higher('manager', asked.role);
  if (atLeast(roleOver(unlimited(access), group), needed)) return true;
  // No custom role covers a plain manager or owner, who can also change groups.
  if (!asked.customRole && atLeast(asked.role, 'manager')) return false;
  const manages = (share: Share): boolean =>
    atLeast(roleOver(withOnly(access, share), group), needed);
  const limits = (grantOver(access, group)?.shares ?? [])
    .filter(manages)
    .flatMap(({ limit }) => limit ?? []);
  const limit = limits.length > 0 ? await limitOf(access, asked) : undefined;
  return limits.some((own) => covers(own, asked, limit));
}
