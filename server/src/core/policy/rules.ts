import type { Access } from '../../common/caller';
import type { OrganizationRef } from '../../common/organization';
import type { Role } from '../../common/roles';
import {
  ACCOUNT_KINDS,
  type AccountKind,
  accountKindOf,
  GROUP,
  ORGANIZATION,
  RECORD_TYPES,
} from '../../common/uids';
import { setting } from '../../config';
import type { RequestContext } from '../../strapi/app/request';
import { linkOf } from '../../strapi/database/links';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { anyOf, FALSE, isAmong, quote, TRUE } from '../../strapi/database/sql';
import { coverage, type Reach } from '../context/access';
import type { Scope } from '../context/caller';
import { ownAccounts } from '../context/own-account';
import { isSystem } from '../context/scope';
import { ownedType } from '../plan/registry';
import type { OwnedType } from '../plan/scoped-types';
import { contributesSomewhere } from './drafting';

/** SQL for the rows of one table, under `alias`, that a caller with this reach may read or write. */
export type Rule = (alias: string, reach: Reach, access: Access) => string;

function publishedIn(type: OwnedType, alias: string, organizations: number[]): string {
  const own = isAmong(`${alias}.${ORGANIZATION_COLUMN}`, organizations);
  return type.draftAndPublish ? `${own} and ${quote(`${alias}.published_at`)} is not null` : own;
}

/** What anyone may read who names one of these organizations. */
export function publicRows(
  type: OwnedType,
  alias: string,
  organizations: Array<Pick<OrganizationRef, 'id' | 'state'>>
): string {
  const open = organizations.filter(({ state }) => state !== 'inactive').map(({ id }) => id);
  return type.public && open.length > 0 ? publishedIn(type, alias, open) : FALSE;
}

/** The rows over which the caller holds at least this role. */
function heldRows(type: OwnedType, alias: string, reach: Reach, role: Role): string[] {
  const { whole, partial, groups } = coverage(reach, type.level, role);
  const organization = `${alias}.${ORGANIZATION_COLUMN}`;
  return [
    isAmong(organization, whole),
    // The groups alone would do, but the organization lets the planner use its index in id order.
    groups.length === 0
      ? FALSE
      : `${isAmong(organization, partial)} and ${isAmong(`${alias}.${GROUP_COLUMN}`, groups)}`,
  ];
}

function contributedDrafts(type: OwnedType, alias: string, reach: Reach): string {
  if (!type.draftAndPublish || !contributesSomewhere(reach)) return FALSE;
  const held = anyOf(heldRows(type, alias, reach, 'contributor'));
  return `(${held}) and ${quote(`${alias}.published_at`)} is null`;
}

/** What the libraries offer to every tenant, and of a public type to every visitor. */
function lentRows(type: OwnedType, alias: string, { libraries = [], grants }: Reach): string {
  if (!type.library || libraries.length === 0 || (grants.size === 0 && !type.public)) return FALSE;
  return publishedIn(type, alias, libraries);
}

function inheritedRows(type: OwnedType, alias: string, { grants }: Reach): string[] {
  return [...(type.inherit ? grants : [])].flatMap(([organization, { above }]) =>
    above
      ? `${isAmong(`${alias}.${ORGANIZATION_COLUMN}`, [organization])} and ${isAmong(`${alias}.${GROUP_COLUMN}`, above)}`
      : []
  );
}

/** A library's drafts are private, so to others its published rows are the drafts too. */
export const draftStandIns =
  (type: OwnedType): Rule =>
  (alias, reach) => {
    const lent = lentRows(type, alias, reach);
    const own = anyOf([
      ...heldRows(type, alias, reach, 'viewer'),
      ...inheritedRows(type, alias, reach),
    ]);
    return lent === FALSE ? FALSE : `${lent} and not (${own})`;
  };

const ownedRule =
  (type: OwnedType, scope: Scope): Rule =>
  (alias, reach, access) =>
    anyOf(
      access === 'write'
        ? [...heldRows(type, alias, reach, 'member'), contributedDrafts(type, alias, reach)]
        : [
            ...heldRows(type, alias, reach, 'viewer'),
            reach.named ? publicRows(type, alias, [reach.named]) : FALSE,
            lentRows(type, alias, reach),
            ...inheritedRows(type, alias, reach),
            isAmong(`${alias}.id`, scope.submitted?.get(type.uid) ?? []),
          ]
    );

function inOrganizations(groupColumn: string, organizations: number[]): string {
  if (organizations.length === 0) return FALSE;
  const { table, sourceColumn, targetColumn } = linkOf(GROUP, 'organization');
  return `${quote(groupColumn)} in (select ${quote(sourceColumn)} from ${quote(table)} where ${isAmong(targetColumn, organizations)})`;
}

const groupRule: Rule = (alias, reach, access) => {
  const { whole, groups } = coverage(reach, 'group', access === 'read' ? 'viewer' : 'manager');
  return anyOf([inOrganizations(`${alias}.id`, whole), isAmong(`${alias}.id`, groups)]);
};

/** Platform staff keep the whole list while narrowed to one, to switch and to create others. */
const organizationRule: Rule = (alias, reach, access) =>
  reach.platform
    ? TRUE
    : isAmong(
        `${alias}.id`,
        coverage(reach, 'organization', access === 'read' ? 'viewer' : 'owner').whole
      );

const accountRule =
  (kind: AccountKind, scope: Scope): Rule =>
  (alias, reach, access) => {
    if (reach.platform) return TRUE;
    const self = isAmong(`${alias}.id`, ownAccounts(kind, scope));
    if (access === 'write' || reach.grants.size === 0) return self;
    const { table, sourceColumn, targetColumn } = linkOf(GROUP, ACCOUNT_KINDS[kind].attribute);
    const colleagues = `select ${quote(`${table}.${targetColumn}`)} from ${quote(table)} where ${inOrganizations(`${table}.${sourceColumn}`, [...reach.grants.keys()])}`;
    return anyOf([self, `${quote(`${alias}.id`)} in (${colleagues})`]);
  };

/** In the admin panel, people are isolated whatever the option `users` says. */
export function areAccountsIsolated(kind: AccountKind, scope: Scope): boolean {
  if (scope.accountsOpen || isSystem(scope)) return false;
  if (scope.caller.kind === 'adminUser') return true;
  // The panel's sign-in and the MCP endpoint look for an admin account while the caller is a visitor.
  const route = (scope.request as RequestContext | undefined)?.state.route;
  const maySignIn = scope.caller.kind === 'visitor' && route?.info?.type !== 'content-api';
  return setting('users') && !(kind === 'adminUser' && maySignIn);
}

/** Even where accounts are shared, a public entry does not lead a stranger to its people. */
const authorRule =
  (kind: AccountKind, scope: Scope): Rule =>
  (alias, reach, access) =>
    reach.grants.size === 0 && reach.named && access === 'read'
      ? accountRule(kind, scope)(alias, reach, access)
      : TRUE;

const recordRule: Rule = () => FALSE;

function specificRule(uid: string, scope: Scope): Rule | undefined {
  const type = ownedType(uid);
  if (type?.public) scope.readsPublic = true;
  if (type) return ownedRule(type, scope);
  if (uid === GROUP) return groupRule;
  if (uid === ORGANIZATION) return organizationRule;
  if (RECORD_TYPES.includes(uid)) return recordRule;
  const kind = accountKindOf(uid);
  if (!kind) return undefined;
  if (areAccountsIsolated(kind, scope)) return accountRule(kind, scope);
  return scope.readsPublic && !scope.accountsOpen ? authorRule(kind, scope) : undefined;
}

/** The one definition of what a scope may touch in a content type. Undefined where it is open. */
export function ruleFor(uid: string, scope: Scope): Rule | undefined {
  const rule = isSystem(scope) ? undefined : specificRule(uid, scope);
  return rule && ((alias, reach, access) => (reach.everything ? TRUE : rule(alias, reach, access)));
}

/** Whether `ruleFor` restricts a type in any scope. */
export const isGoverned = (uid: string): boolean =>
  ownedType(uid) !== undefined ||
  [GROUP, ORGANIZATION, ...RECORD_TYPES].includes(uid) ||
  accountKindOf(uid) !== undefined;
