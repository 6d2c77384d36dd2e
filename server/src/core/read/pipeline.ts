import type { Access } from '../../common/caller';
import { through } from '../../common/through';
import { asksForType, currentRequest } from '../../strapi/app/request';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { anyOf, FALSE, isAmong, quote } from '../../strapi/database/sql';
import type { Read } from '../../strapi/hooks/calls';
import type { DocumentCall } from '../../strapi/hooks/documents';
import type { Condition, Table } from '../../strapi/hooks/query-hooks';
import { isComponent } from '../../strapi/host/host';
import { isKeepingLinks } from '../../strapi/host/own-write';
import type { Reach } from '../context/access';
import { validatorView } from '../context/bypass';
import type { Scope } from '../context/caller';
import { currentReach, loadedReach } from '../context/reach';
import { currentScope, isSystem } from '../context/scope';
import { ownedType } from '../plan/registry';
import { isTenantType } from '../plan/tenant-links';
import { ruleSql } from '../policy/clauses';
import { assertAdmitted, assertMayVisit } from '../policy/permit';
import { isRestricted, ruleFor } from '../policy/rule';
import { assertHasScope } from '../policy/strict';
import { queriedComponent } from './lookups';
import { readSteps } from './steps';

// A read, from top to bottom. The Document Service calls `db.query`, which builds one SQL query,
// and one more for each relation that it populates. Only the last step keeps tenants apart: it adds
// the rule to the WHERE of every query, and to the ON of every join.

/** Step 1, the Document Service. On a type's own routes a stranger is told why they get nothing. */
export async function readDocuments(call: DocumentCall): Promise<unknown> {
  const { uid } = call;
  assertHasScope(uid);
  if (isTenantType(uid) && !isSystem()) {
    const [reach, request] = [await currentReach(), currentRequest()];
    if (reach.refusal && request && asksForType(request, uid))
      (ownedType(uid)?.public ? assertMayVisit : assertAdmitted)(reach);
  }
  return through(
    readSteps.all().map((steps) => steps.aroundDocument),
    call
  );
}

/** Step 2, `db.query`. A component is checked only if it is queried by itself, and not through its entry. */
export function readRows(call: Read): Promise<unknown> {
  return through(
    readSteps.all().map((steps) => steps.aroundQuery),
    call,
    ({ uid, proceed }) =>
      isComponent(uid) && !isKeepingLinks() && !isSystem()
        ? queriedComponent.run({ uid }, proceed)
        : proceed()
  );
}

/** Step 3, the query builder: the condition on the query's own table. `found` comes from lookups.ts. */
export function rootCondition(
  table: Table,
  type: string,
  access: Access,
  found?: number[]
): Condition | undefined {
  const { unique, countsAll } = validatorView.get() ?? {};
  if (unique?.uid === table.uid && type === 'select')
    return uniquenessCondition(unique.organization);
  if (countsAll && type === 'count') return undefined;
  const condition = tableCondition(table, access);
  if (!found) return condition;
  return (alias) => anyOf([isAmong(`${alias}.id`, found), condition?.(alias) ?? FALSE]);
}

/** Step 3 for a table that the query joins, to filter or to sort. */
export const joinCondition = (table: Table): Condition | undefined => tableCondition(table, 'read');

function tableCondition({ uid, via }: Table, access: Access): Condition | undefined {
  assertHasScope(uid);
  const scope = currentScope();
  if (!isRestricted(uid, scope, via)) return undefined;
  return withReach((alias, reach) => ruleSql(ruleFor(uid, scope, reach, access, via), alias));
}

function uniquenessCondition(organization: number | null | 'all'): Condition | undefined {
  if (organization === 'all') return undefined;
  return (alias) =>
    organization === null
      ? `${quote(`${alias}.${ORGANIZATION_COLUMN}`)} is null`
      : ruleSql([{ organizations: [organization] }], alias);
}

const awaitingReach = new WeakSet<Scope>();

/**
 * Strapi builds a query synchronously, and loading the caller's access takes a query of its own. So
 * a condition is a function that knex calls last, after `prepareConditions` has loaded what it needs.
 */
export function withReach(build: (alias: string, reach: Reach) => string): Condition | undefined {
  const scope = currentScope();
  const loaded = loadedReach(scope);
  if (!loaded) awaitingReach.add(scope);
  else if (loaded.everything) return undefined;
  return (alias) => {
    const reach = loadedReach(scope) ?? scope.reach;
    if (reach) return build(alias, reach);
    throw new Error(
      'A scoped query was compiled before the caller’s groups were loaded. Await the query itself, ' +
        "or first await strapi.plugin('multi-tenant').service('scope').current()."
    );
  };
}

export function prepareConditions(): (() => Promise<unknown>) | undefined {
  const scope = currentScope();
  return awaitingReach.has(scope) && !loadedReach(scope) ? () => currentReach(scope) : undefined;
}

/** Whether the conditions can now admit rows outside the caller's organizations. */
export const looksFurther = (): boolean => Boolean(validatorView.get() ?? currentScope().submitted);
