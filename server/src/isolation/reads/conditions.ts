import { unique } from '../../rules/collections';
import type { Access } from '../../rules/reach';
import type { Scope } from '../../rules/scope';
import { createStepSlot } from '../../strapi/app/context';
import { isComponent } from '../../strapi/app/host';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { isAmong, quote } from '../../strapi/database/sql';
import type { Condition } from '../../strapi/hooks/query-builder';
import { currentReach, isReachLoaded } from '../caller/reach';
import { currentScope, isSystem } from '../caller/scope';
import { assertHasScope } from '../caller/strict';
import { linkPaths } from '../schema/link-paths';
import { polymorphicLinkIn } from '../schema/watched';
import { modelRule, polymorphicLinkRule } from './indirect-rules';
import { type Rule, ruleFor } from './rules';

/** Where a value must be unique: in an organization, among ownerless entries, or in the app. */
interface UniquenessDomain {
  uid: string;
  organization: number | null | 'all';
}

/** While set, selects from that type see the domain instead of the caller's reach. */
export const uniquenessDomain = createStepSlot<UniquenessDomain>();

/** While set, counts are unrestricted. For Strapi's check that the links it copies exist. */
export const countingCopiedLinks = createStepSlot<true>();

/** The component that is queried by itself. Those reached through an entry need no condition. */
export const queriedComponent = createStepSlot<string>();

const awaitingReach = new WeakSet<Scope>();

function conditionOf(rule: Rule | undefined, scope: Scope, access: Access): Condition | undefined {
  if (!rule) return undefined;
  if (!isReachLoaded(scope)) awaitingReach.add(scope);
  else if (scope.reach?.everything) return undefined;
  return (alias) => {
    if (scope.reach) return rule(alias, scope.reach, access);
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

function rootRule(uid: string, type: string, scope: Scope): Rule | undefined {
  if (queriedComponent.get() === uid) return modelRule(uid, scope);
  const link = type === 'select' && polymorphicLinkIn(uid);
  if (!link) return ruleFor(uid, scope);
  const components = unique(linkPaths().map(({ target }) => target)).filter(isComponent);
  return polymorphicLinkRule(link, scope, components);
}

export function rootCondition(uid: string, type: string, access: Access): Condition | undefined {
  const domain = uniquenessDomain.get();
  if (domain?.uid === uid && type === 'select') return domainCondition(domain);
  const scope = currentScope();
  if (type === 'count' && countingCopiedLinks.get()) return undefined;
  assertHasScope(uid);
  if (isSystem(scope)) return undefined;
  return conditionOf(rootRule(uid, type, scope), scope, access);
}

export function joinCondition(uid: string): Condition | undefined {
  assertHasScope(uid);
  const scope = currentScope();
  return conditionOf(ruleFor(uid, scope), scope, 'read');
}

export function prepareConditions(): (() => Promise<unknown>) | undefined {
  const scope = currentScope();
  return awaitingReach.has(scope) && !isReachLoaded(scope) ? () => currentReach(scope) : undefined;
}
