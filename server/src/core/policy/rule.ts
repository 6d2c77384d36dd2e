import type { Intent } from '../../common/caller';
import type { OrganizationRef } from '../../common/organization';
import type { Owner } from '../../common/owner';
import type { Role } from '../../common/roles';
import { type AccountKind, accountKindOf, GROUP, ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import type { RequestContext } from '../../strapi/app/request';
import { modelsAbove } from '../../strapi/host/components';
import { extensionPoint } from '../../strapi/host/extension-point';
import { type Access, coverage } from '../context/access';
import type { Scope } from '../context/caller';
import { ownAccounts } from '../context/own-account';
import { isSystem } from '../context/scope';
import { isGoverned } from '../plan/models';
import { scopedType } from '../plan/registry';
import type { ScopedType } from '../plan/scoped-types';
import { type Clause, covers, EVERY_ROW, type Rule } from './clauses';
import { contributesSomewhere, roleFor } from './drafting';
import { hasLimits, unlimited, withinLimits } from './limits';

// This file defines the rule: which rows a caller may read or write. It sends no query and changes
// nothing. Rows that are readable through another entry, such as its files, are added to the rule's
// rows by read/lookups.ts and read/steps.ts.

/** The published rows of these organizations. Without Draft & Publish, every row is published. */
export const publishedIn = (type: ScopedType, organizations: number[]): Clause => ({
  organizations,
  status: type.draftAndPublish ? 'published' : undefined,
});

/** The rows that anyone may read by selecting one of these organizations. */
export function publicRows(
  type: ScopedType,
  organizations: Array<Pick<OrganizationRef, 'id' | 'state'>>
): Rule {
  const open = organizations.filter(({ state }) => state !== 'inactive').map(({ id }) => id);
  return type.public ? [publishedIn(type, open)] : [];
}

/** The rows over which the caller has at least this role, whatever their limits. */
function rowsWithRole(type: ScopedType, access: Access, role: Role): Rule {
  const { whole, partial, groups } = coverage(access, type.level, role);
  // The groups alone would do, but the organization lets the planner use its index in id order.
  return [{ organizations: whole }, { organizations: partial, groups }];
}

/** The rows that the caller reads because of a role. */
export const rowsReadByRole = (type: ScopedType, access: Access): Rule =>
  withinLimits(type, access, 'read', (own) => rowsWithRole(type, own, 'viewer'));

/** Lets a feature open more rows of a scoped type for reading. */
export const readOnlyRules = extensionPoint<(type: ScopedType, access: Access) => Rule>();

export const readOnlyRows = (type: ScopedType, access: Access): Rule =>
  withinLimits(type, access, 'read', (own) =>
    readOnlyRules.all().flatMap((rule) => rule(type, own))
  );

/** Whether a caller who reads one version of this owner's document also reads this locale. */
export const readsLocale = (
  type: ScopedType,
  access: Access,
  owner: Owner,
  locale: string
): boolean =>
  !hasLimits(access) ||
  [...rowsReadByRole(type, access), ...readOnlyRows(type, access)].some((clause) =>
    covers(clause, { ...owner, publishedAt: null, locale })
  );

declare module '../context/access' {
  interface Access {
    /**
     * By type, the rows of the named organization that this one request may read beyond its
     * caller's, such as the drafts that a preview link opens.
     */
    extraRows?: Map<string, Rule>;
  }
}

/** The rows that a caller reads without a role. */
export const rowsWithoutRole = (type: ScopedType, access: Access): Rule => [
  ...publicRows(type, access.named ? [access.named] : []),
  ...readOnlyRows(type, access),
  ...(access.extraRows?.get(type.uid) ?? []),
];

/** A DELETE is a write, but a limit can allow one without the other. */
export type Purpose = Intent | 'delete';

const withStatus = (rule: Rule, status: Clause['status']): Rule =>
  rule.map((clause) => ({ ...clause, status }));

/** Publishing and discarding delete rows too, so a DELETE also matches all that a write does. */
function limitedWrites(type: ScopedType, access: Access, intent: Purpose): Rule {
  const rowsFor = (action: 'update' | 'publish' | 'delete'): Rule =>
    withinLimits(type, access, action, (own) => rowsWithRole(type, own, roleFor(type, action)));
  const changed = type.draftAndPublish
    ? [...withStatus(rowsFor('update'), 'draft'), ...withStatus(rowsFor('publish'), 'published')]
    : rowsFor('update');
  return intent === 'delete' ? [...changed, ...rowsFor('delete')] : changed;
}

function scopedTypeRule(type: ScopedType, scope: Scope, access: Access, intent: Purpose): Rule {
  if (intent === 'read') {
    const submitted = { ids: scope.submitted?.get(type.uid) ?? [] };
    return [...rowsReadByRole(type, access), ...rowsWithoutRole(type, access), submitted];
  }
  if (hasLimits(access)) return limitedWrites(type, access, intent);
  const contributed =
    type.draftAndPublish && contributesSomewhere(access)
      ? rowsWithRole(type, access, 'contributor')
      : [];
  return [...rowsWithRole(type, access, 'member'), ...withStatus(contributed, 'draft')];
}

function groupRule(access: Access, intent: Purpose): Rule {
  const { whole, groups } = coverage(access, 'group', intent === 'read' ? 'viewer' : 'manager');
  return [{ groupsOf: whole }, { ids: groups }];
}

/**
 * Platform staff see every organization even while they work in one, so that they can switch to
 * another or create one.
 */
const organizationRule = (access: Access, intent: Purpose): Rule =>
  access.platform
    ? EVERY_ROW
    : [{ ids: coverage(access, 'organization', intent === 'read' ? 'viewer' : 'owner').whole }];

/** In the admin panel, accounts are isolated whatever the option `users` says. */
export function areAccountsIsolated(kind: AccountKind, scope: Scope): boolean {
  if (scope.accountsOpen || isSystem(scope)) return false;
  if (scope.caller.kind === 'adminUser') return true;
  // The admin panel's sign-in and the MCP endpoint look up an admin account while the caller is
  // still a visitor.
  const route = (scope.request as RequestContext | undefined)?.state.route;
  const maySignIn = scope.caller.kind === 'visitor' && route?.info?.type !== 'content-api';
  return setting('users') && !(kind === 'adminUser' && maySignIn);
}

function accountRule(kind: AccountKind, scope: Scope, access: Access, intent: Purpose): Rule {
  const isStranger = access.grants.size === 0 && access.named && intent === 'read';
  if (access.platform || !(areAccountsIsolated(kind, scope) || isStranger)) return EVERY_ROW;
  const colleagues = { membersOf: { kind, organizations: [...access.grants.keys()] } };
  return [{ ids: ownAccounts(kind, scope) }, ...(intent === 'read' ? [colleagues] : [])];
}

const isInPublicEntries = (uid: string): boolean =>
  [uid, ...modelsAbove(uid)].some((model) => scopedType(model)?.public);

/**
 * Whether the rule can hide rows of this content type from this scope. `via` lists the models that
 * the query has joined or populated to get here.
 */
export function isRestricted(uid: string, scope: Scope, via: string[] = []): boolean {
  if (isSystem(scope)) return false;
  const kind = accountKindOf(uid);
  if (!kind) return isGoverned(uid);
  // Even with `users: false`, a visitor cannot populate or filter by a public entry's accounts.
  return areAccountsIsolated(kind, scope) || (!scope.accountsOpen && via.some(isInPublicEntries));
}

/** The rows of a content type that a caller may read or write. */
export function ruleFor(
  uid: string,
  scope: Scope,
  access: Access,
  intent: Purpose,
  via?: string[]
): Rule {
  if (access.everything || !isRestricted(uid, scope, via)) return EVERY_ROW;
  const [type, kind] = [scopedType(uid), accountKindOf(uid)];
  if (type) return scopedTypeRule(type, scope, access, intent);
  if (kind) return accountRule(kind, scope, access, intent);
  const managing = intent === 'read' ? access : unlimited(access);
  if (uid === GROUP) return groupRule(managing, intent);
  if (uid === ORGANIZATION) return organizationRule(managing, intent);
  // The remaining types are the plugin's own records, which only its services read.
  return [];
}
