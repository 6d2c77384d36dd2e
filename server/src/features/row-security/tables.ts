import { FILE, GROUP } from '../../common/uids';
import { isComponentField } from '../../core/plan/models';
import { scopedType, scopedTypes } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { type Link, linkOf, linksOf } from '../../strapi/database/links';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { literal, quote, tableOf } from '../../strapi/database/sql';
import { allModels } from '../../strapi/host/host';
import type { TablePolicy } from '../../strapi/row-security/policies';
import type { SettingName } from './settings';

// Each condition is written as "… is not null", which the planner assumes is true for nearly all
// rows. With an indexable condition, it would multiply that selectivity with the query's own
// filter, expect a handful of rows, and sort all of a tenant's rows for each page.

const isTrue = (condition: string): string => `nullif(${condition}, false) is not null`;

/** The sub-select makes PostgreSQL read the settings once per statement. */
function isIn(column: string, ...settings: Array<SettingName>): string {
  const lists = settings.map((name) => `current_setting('tenancy.${name}')::int[]`);
  return `${quote(column)} = any((select ${lists.join(' || ')})::int[])`;
}

/**
 * A shortcut: most callers have one organization, and comparing with a number takes half the time
 * of a list.
 */
const IS_OF_FIRST = `${ORGANIZATION_COLUMN} = (select (current_setting('tenancy.organizations')::int[])[1])`;

function typeTable(type: ScopedType): TablePolicy {
  const shown: Array<SettingName> = type.public ? ['site'] : [];
  if (type.library) shown.push(type.public ? 'libraries' : 'lenders');
  const own = isIn(ORGANIZATION_COLUMN, 'organizations');
  const published = type.draftAndPublish ? ' and published_at is not null' : '';
  const others = shown.length > 0 ? ` or ${isIn(ORGANIZATION_COLUMN, ...shown)}${published}` : '';
  return {
    table: tableOf(type.uid),
    read: `${IS_OF_FIRST} or ${isTrue(own + others)}`,
    own: isTrue(own),
    write: isTrue(isIn(ORGANIZATION_COLUMN, 'writable')),
  };
}

/** One side of a link table, with the scoped types that it can lead to. */
interface End {
  column: string;
  types: string[];
  /**
   * In a polymorphic relation, the column with the row's type. That may be a type without policies.
   */
  typeColumn?: string;
}

function endsOf(link: Link, owned: string[]): End[] {
  const { uid, table, sourceColumn, targetColumn, typeColumn, target } = link;
  const canBeTarget = (other: string): boolean => {
    if (!typeColumn) return other === target;
    // All media fields share one table. Its policy should list only the types that have a media
    // field.
    return uid !== FILE || linksOf(other).some((back) => back.morphed && back.table === table);
  };
  const targets = isComponentField(link) ? [] : owned.filter(canBeTarget);
  return [
    { column: sourceColumn, types: owned.filter((other) => other === uid) },
    { column: targetColumn, types: targets, typeColumn },
  ].filter(({ types }) => types.length > 0);
}

/**
 * Whether the row at this end can be read, as its own table's policy says, and meets `condition`.
 */
function leadsTo(table: string, end: End, condition = 'true', otherwise = true): string {
  const found = (uid: string): string =>
    `(select ${condition} from ${quote(tableOf(uid))} tenancy_end where tenancy_end.id = ${quote(`${table}.${end.column}`)})`;
  if (!end.typeColumn) return found(end.types[0]);
  const cases = end.types.map((uid) => `when ${literal(uid)} then ${found(uid)}`);
  return `case ${quote(`${table}.${end.typeColumn}`)} ${cases.join(' ')} else ${otherwise} end`;
}

const isOwn = (setting: SettingName): string => isIn(`tenancy_end.${ORGANIZATION_COLUMN}`, setting);

/**
 * A link of the caller's own entry is readable, which saves a lookup of its other end. That
 * shortcut does not apply to a library type, whose entries other tenants can read.
 */
function readableLinks(table: string, ends: End[]): string {
  const near = ends.find(({ types, typeColumn }) => !typeColumn && !scopedType(types[0])?.library);
  const far = ends.find((end) => end !== near);
  if (!near || !far) return ends.map((end) => leadsTo(table, end)).join(' and ');
  if (!scopedType(near.types[0])?.public) return leadsTo(table, near);
  return leadsTo(table, near, `${isOwn('organizations')} or ${leadsTo(table, far)}`);
}

/**
 * A link to a group must stay within the caller's writable organizations. Groups have no policies,
 * and a link to another organization's group would give the entry away.
 */
function staysHome({ uid, target, table, sourceColumn, targetColumn }: Link): string[] {
  if (uid !== GROUP && target !== GROUP) return [];
  const home = linkOf(GROUP, 'organization');
  const group = quote(`${table}.${target === GROUP ? targetColumn : sourceColumn}`);
  return [
    `exists (select from ${quote(home.table)} tenancy_home where ${quote(`tenancy_home.${home.sourceColumn}`)} = ${group}` +
      ` and ${isIn(`tenancy_home.${home.targetColumn}`, 'writable')})`,
  ];
}

/** A link can be written if all its ends are readable, and one of them is the caller's. */
function linkTable(link: Link, ends: End[]): TablePolicy {
  const { table } = link;
  const hasOwnEnd = (setting: SettingName): string =>
    `(${ends.map((end) => leadsTo(table, end, isOwn(setting), ends.length === 1)).join(' or ')})`;
  const write = [
    ...ends.map((end) => leadsTo(table, end)),
    hasOwnEnd('writable'),
    ...staysHome(link),
  ];
  return {
    table,
    read: isTrue(readableLinks(table, ends)),
    own: isTrue(hasOwnEnd('organizations')),
    write: isTrue(write.join(' and ')),
  };
}

/**
 * The policies for the tables of scoped types and media, and for every link table with an end in
 * one of them.
 */
export function tablePolicies(): TablePolicy[] {
  const owned = scopedTypes().map(({ uid }) => uid);
  const tables = new Map<string, TablePolicy>();
  for (const link of allModels().flatMap(linksOf)) {
    if (link.inColumn || link.morphed || link.inverse || tables.has(link.table)) continue;
    const ends = endsOf(link, owned);
    if (ends.length > 0) tables.set(link.table, linkTable(link, ends));
  }
  return [...scopedTypes().map(typeTable), ...tables.values()];
}
