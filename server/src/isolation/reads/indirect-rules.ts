import type { Scope } from '../../rules/scope';
import { isComponent } from '../../strapi/app/host';
import type { Link } from '../../strapi/database/links';
import { anyOf, literal, quote, tableOf } from '../../strapi/database/sql';
import { linkPaths, pathSql } from '../schema/link-paths';
import { governedTypes, type Rule, ruleFor } from './rules';

/** A component is hidden when the entry that holds it is. */
function componentRule(uid: string, scope: Scope): Rule | undefined {
  const hosts = linkPaths().flatMap((path) => {
    const rule = path.target === uid && ruleFor(path.root, scope);
    return rule ? [{ path, rule }] : [];
  });
  if (hosts.length === 0) return undefined;
  return (alias, reach, access) =>
    hosts
      .map(({ path, rule }) => {
        const { from, end } = pathSql(path, 'host_');
        // CASE, because the rule is NULL and not false for an ownerless entry.
        const hidden = `case when ${rule('host_s', reach, access)} then 0 else 1 end = 1`;
        return `not exists (select 1 from ${from} where ${end} = ${quote(`${alias}.id`)} and ${hidden})`;
      })
      .join(' and ');
}

/** The rule for a content type or a component. */
export const modelRule = (uid: string, scope: Scope): Rule | undefined =>
  isComponent(uid) ? componentRule(uid, scope) : ruleFor(uid, scope);

/**
 * Strapi counts a polymorphic relation in its link table, without a look at the targets. A row
 * there is hidden when its target is. `components` are those that the relation can point to.
 */
export function polymorphicLinkRule(
  link: Link,
  scope: Scope,
  components: string[]
): Rule | undefined {
  const targets = [...governedTypes(), ...components].flatMap((uid) => {
    const rule = modelRule(uid, scope);
    return rule ? [{ uid, rule }] : [];
  });
  if (targets.length === 0) return undefined;
  return (alias, reach) => {
    const type = quote(`${alias}.${link.typeColumn}`);
    const id = quote(`${alias}.${link.targetColumn}`);
    return anyOf([
      `${type} not in (${targets.map(({ uid }) => literal(uid)).join(', ')})`,
      ...targets.map(
        ({ uid, rule }) =>
          `${type} = ${literal(uid)} and exists (select 1 from ${quote(tableOf(uid))} linked where linked.id = ${id} and ${rule('linked', reach, 'read')})`
      ),
    ]);
  };
}
