import { FILE, GROUP, ORGANIZATION } from '../../rules/uids';
import { isComponent, schemaOf } from '../../strapi/app/host';
import { type Link, linksOf } from '../../strapi/database/links';
import { literal, quote, tableOf } from '../../strapi/database/sql';
import { ownedType, ownedTypes } from './registry';

export interface Step {
  link: Link;
  target: string;
}

/** A way from an entry, through any number of its components, to a component or an owned entry. */
export interface LinkPath {
  root: string;
  steps: Step[];
  target: string;
}

/** The types whose rows belong to an organization. */
export const tenantTypes = (): string[] => [
  ORGANIZATION,
  GROUP,
  ...ownedTypes().map(({ uid }) => uid),
];

/** The types that a link can lead to and that matter to tenancy. */
export function targetsOf(link: Link): string[] {
  return link.target
    ? [link.target]
    : (schemaOf(link.uid)?.attributes[link.attribute].components ?? tenantTypes());
}

/** Links that have rules of their own, or that are another link seen from the other side. */
const isStructural = ({ uid, attribute }: Link): boolean =>
  ownedType(uid)?.attribute === attribute ||
  (uid === FILE && attribute === 'related') ||
  (uid === ORGANIZATION && attribute === 'userGroups') ||
  (uid === GROUP && ['organization', 'parent', 'children'].includes(attribute));

function pathsFrom(root: string, uid: string, before: Step[]): LinkPath[] {
  return linksOf(uid)
    .filter((link) => !isStructural(link))
    .flatMap((link) =>
      targetsOf(link).flatMap((target) => {
        const steps = [...before, { link, target }];
        if (!isComponent(target))
          return tenantTypes().includes(target) ? [{ root, steps, target }] : [];
        if (before.some((step) => step.target === target)) return [];
        return [{ root, steps, target }, ...pathsFrom(root, target, steps)];
      })
    );
}

let paths: LinkPath[] | undefined;

export const linkPaths = (): LinkPath[] =>
  (paths ??= tenantTypes().flatMap((uid) => pathsFrom(uid, uid, [])));

export function forgetLinkPaths(): void {
  paths = undefined;
}

/** The FROM clause that walks a path. The entry is `<prefix>s`, and `end` holds the target's id. */
export function pathSql({ root, steps }: LinkPath, prefix = ''): { from: string; end: string } {
  let end = `${prefix}s.id`;
  const joins = steps.map(({ link, target }, index) => {
    const alias = `${prefix}l${index}`;
    const where = { ...link.where, ...(link.typeColumn && { [link.typeColumn]: target }) };
    const on = [
      `${quote(`${alias}.${link.sourceColumn}`)} = ${quote(end)}`,
      ...Object.entries(where).map(
        ([column, value]) => `${quote(`${alias}.${column}`)} = ${literal(value)}`
      ),
    ];
    end = `${alias}.${link.targetColumn}`;
    return `join ${quote(link.table)} ${quote(alias)} on ${on.join(' and ')}`;
  });
  return {
    from: `${quote(tableOf(root))} ${quote(`${prefix}s`)} ${joins.join(' ')}`,
    end: quote(end),
  };
}
