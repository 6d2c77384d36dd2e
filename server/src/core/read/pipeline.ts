import memoize from 'lodash/memoize.js';

import type { Intent } from '../../common/caller';
import { through } from '../../common/through';
import { asksForType, currentRequest } from '../../strapi/app/request';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { anyOf, FALSE, isAmong, quote } from '../../strapi/database/sql';
import { isComponent, perApp } from '../../strapi/host/host';
import { isInStrapisWrite } from '../../strapi/host/own-write';
import type { Read } from '../../strapi/patches/calls';
import type { DocumentCall } from '../../strapi/patches/documents';
import type { Condition, Table } from '../../strapi/patches/query-handlers';
import type { Access } from '../context/access';
import { validatorView } from '../context/bypass';
import type { Scope } from '../context/caller';
import { currentAccess, loadedAccess } from '../context/current-access';
import { currentScope, isSystem } from '../context/scope';
import { scopedType } from '../plan/registry';
import { isTenantType } from '../plan/tenant-links';
import { assertIsTenant, assertMayVisit } from '../policy/authorize';
import { ruleSql } from '../policy/clauses';
import { isRestricted, type Purpose, ruleFor } from '../policy/rule';
import { assertHasScope } from '../policy/strict';
import { queriedComponent } from './lookups';
import { readSteps } from './steps';

// A read, from top to bottom. The Document Service calls `db.query`, which builds one SQL query,
// and one more for each relation that it populates. The last step keeps tenants apart: it adds the
// rule to each query's WHERE, and to the ON of each join. A populate runs only that last step.
//
// The scope (context/scope.ts) says who the caller is, and their access (context/access.ts) lists
// their roles. From these two, policy/rule.ts makes the rule: the rows that the caller may read.
//
// The components and files that are populated from an entry skip the rule, because the entry has
// passed it. Where no condition can tell whose a row is, as for a component that is queried by
// itself, lookups.ts finds the accessible ids first.

const documentSteps = perApp(() =>
  memoize((uid: string) =>
    readSteps.all().flatMap(({ aroundDocument: own }) => (own?.applies(uid) ? own.step : []))
  )
);

/**
 * Step 1, the Document Service. On a type's own routes, a caller who has no access to the
 * organization gets an error that says why. Elsewhere they get an empty result.
 */
export async function readDocuments(call: DocumentCall): Promise<unknown> {
  const { uid } = call;
  assertHasScope(uid);
  if (isTenantType(uid) && !isSystem()) {
    const [access, request] = [await currentAccess(), currentRequest()];
    if (access.refusal && request && asksForType(request, uid))
      (scopedType(uid)?.public ? assertMayVisit : assertIsTenant)(access);
  }
  return through(documentSteps()(uid), call);
}

/** Step 2, `db.query`. It marks a direct query of a component, so that step 3 restricts it. */
export function readRows(call: Read): Promise<unknown> {
  return through(
    readSteps.all().map((steps) => steps.aroundQuery),
    call,
    ({ uid, proceed }) =>
      isComponent(uid) && !isInStrapisWrite() && !isSystem()
        ? queriedComponent.run({ uid }, proceed)
        : proceed()
  );
}

/**
 * Step 3, the query builder: the condition on the query's own table. `found` lists further
 * accessible ids, which lookups.ts has looked up. Undefined means that every row is accessible.
 */
export function rootCondition(
  table: Table,
  type: string,
  intent: Intent,
  found?: number[]
): Condition | undefined {
  // These are set only while Strapi validates a write or looks for a free UID.
  const { unique, countsAll } = validatorView.get() ?? {};
  if (unique?.uid === table.uid && type === 'select')
    return uniquenessCondition(unique.organization);
  if (countsAll && type === 'count') return undefined;
  const condition = tableCondition(table, type === 'delete' ? type : intent);
  if (!found) return condition;
  return (alias) => anyOf([isAmong(`${alias}.id`, found), condition?.(alias) ?? FALSE]);
}

/** Step 3 for a table that the query joins, to filter or to sort. */
export const joinCondition = (table: Table): Condition | undefined => tableCondition(table, 'read');

function tableCondition({ uid, via }: Table, intent: Purpose): Condition | undefined {
  assertHasScope(uid);
  const scope = currentScope();
  if (!isRestricted(uid, scope, via)) return undefined;
  return withAccess((alias, access) => ruleSql(ruleFor(uid, scope, access, intent, via), alias));
}

function uniquenessCondition(organization: number | null | 'all'): Condition | undefined {
  if (organization === 'all') return undefined;
  return (alias) =>
    organization === null
      ? `${quote(`${alias}.${ORGANIZATION_COLUMN}`)} is null`
      : ruleSql([{ organizations: [organization] }], alias);
}

const awaitingAccess = new WeakSet<Scope>();

/**
 * Strapi builds a query synchronously, and loading the caller's access takes a query of its own. So
 * a condition is a function that knex calls last, after `prepareConditions` has loaded what it
 * needs.
 */
export function withAccess(
  build: (alias: string, access: Access) => string
): Condition | undefined {
  const scope = currentScope();
  const loaded = loadedAccess(scope);
  if (!loaded) awaitingAccess.add(scope);
  else if (loaded.everything) return undefined;
  return (alias) => {
    const access = loadedAccess(scope) ?? scope.access;
    if (access) return build(alias, access);
    throw new Error(
      'A scoped query was compiled before the caller’s groups were loaded. Await the query itself, ' +
        "or first await strapi.plugin('multi-tenant').service('scope').current()."
    );
  };
}

/** Returns a function that loads the caller's access, if a condition is waiting for it. */
export function prepareConditions(): (() => Promise<unknown>) | undefined {
  const scope = currentScope();
  return awaitingAccess.has(scope) && !loadedAccess(scope) ? () => currentAccess(scope) : undefined;
}

/** Whether the current conditions can match rows outside the caller's organizations. */
export const looksFurther = (): boolean => Boolean(validatorView.get() ?? currentScope().submitted);
