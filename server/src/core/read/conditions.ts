import type { Access } from '../../common/caller';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { anyOf, isAmong, quote } from '../../strapi/database/sql';
import type { Condition } from '../../strapi/hooks/query-hooks';
import { createStepSlot } from '../../strapi/host/context';
import type { Scope } from '../context/caller';
import { currentReach, loadedReach } from '../context/reach';
import { currentScope, isSystem } from '../context/scope';
import { ownedType } from '../plan/registry';
import { draftStandIns, type Rule, ruleFor } from '../policy/rules';
import { assertHasScope } from '../policy/strict';

/** Where a value must be unique: in an organization, among ownerless entries, or in the app. */
interface UniquenessDomain {
  uid: string;
  organization: number | null | 'all';
}

/** While set, selects from that type see the domain instead of the caller's reach. */
export const uniquenessDomain = createStepSlot<UniquenessDomain>();

/** While set, counts are unrestricted. For Strapi's check that the links it copies exist. */
export const countingCopiedLinks = createStepSlot<true>();

const awaitingReach = new WeakSet<Scope>();

function conditionOf(rule: Rule | undefined, scope: Scope, access: Access): Condition | undefined {
  if (!rule) return undefined;
  const loaded = loadedReach(scope);
  if (!loaded) awaitingReach.add(scope);
  else if (loaded.everything) return undefined;
  return (alias) => {
    const reach = loadedReach(scope) ?? scope.reach;
    if (reach) return rule(alias, reach, access);
    throw new Error(
      'A scoped query was compiled before the caller’s groups were loaded. Await the query itself, ' +
        "or first await strapi.plugin('multi-tenant').service('scope').current()."
    );
  };
}

function domainCondition({ organization }: UniquenessDomain): Condition | undefined {
  if (organization === 'all') return undefined;
  return (alias) =>
    organization === null
      ? `${quote(`${alias}.${ORGANIZATION_COLUMN}`)} is null`
      : isAmong(`${alias}.${ORGANIZATION_COLUMN}`, [organization]);
}

export function rootCondition(
  uid: string,
  type: string,
  access: Access,
  found?: number[]
): Condition | undefined {
  const domain = uniquenessDomain.get();
  if (domain?.uid === uid && type === 'select') return domainCondition(domain);
  const scope = currentScope();
  if (type === 'count' && countingCopiedLinks.get()) return undefined;
  assertHasScope(uid);
  if (isSystem(scope)) return undefined;
  const condition = conditionOf(ruleFor(uid, scope), scope, access);
  if (!found) return condition;
  return (alias) =>
    anyOf([isAmong(`${alias}.id`, found), ...(condition ? [condition(alias)] : [])]);
}

export function joinCondition(uid: string): Condition | undefined {
  assertHasScope(uid);
  const scope = currentScope();
  return conditionOf(ruleFor(uid, scope), scope, 'read');
}

/** The published rows that a query for drafts finds as well. */
export function draftCondition(uid: string): Condition | undefined {
  const type = ownedType(uid);
  if (!type?.library || !type.draftAndPublish) return undefined;
  const scope = currentScope();
  const reach = loadedReach(scope);
  if (isSystem(scope) || (reach && !reach.libraries?.length)) return undefined;
  return conditionOf(draftStandIns(type), scope, 'read');
}

export const looksFurther = (): boolean =>
  Boolean(uniquenessDomain.get() ?? countingCopiedLinks.get() ?? currentScope().submitted);

export function prepareConditions(): (() => Promise<unknown>) | undefined {
  const scope = currentScope();
  return awaitingReach.has(scope) && !loadedReach(scope) ? () => currentReach(scope) : undefined;
}
