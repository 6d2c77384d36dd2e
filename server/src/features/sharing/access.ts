import { FILE, FOLDER, GROUP, ORGANIZATION } from '../../common/uids';
import type { Access } from '../../core/context/access';
import { loadedAccess } from '../../core/context/current-access';
import { accessParts, HOME } from '../../core/context/memberships-sql';
import { isSystem } from '../../core/context/scope';
import { scopedType, scopedTypes } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { type Rule, ruleSql } from '../../core/policy/clauses';
import { publishedIn, readOnlyRules, rowsReadByRole } from '../../core/policy/rule';
import { withAccess } from '../../core/read/pipeline';
import { linkOf } from '../../strapi/database/links';
import { quote, tableOf } from '../../strapi/database/sql';
import type { Condition } from '../../strapi/patches/query-handlers';
import { hasLibraryTypes } from './libraries';
import { hasLibraryEntries } from './linkable';

declare module '../../core/context/access' {
  interface Access {
    /** The ids of the library organizations whose entries this caller reads. */
    libraries?: number[];
  }
  interface Grant {
    /** The groups above the caller's own. Loaded only where a type has `inherit`. */
    above?: number[];
  }
}

function groupsAbove(): string {
  const { table: links, sourceColumn, targetColumn } = linkOf(GROUP, 'parent');
  const parentsOf = (source: string): string =>
    `select p.${quote(targetColumn)}, s.organization_id, s.limit_key from ${source} s join ${quote(links)} p on p.${quote(sourceColumn)} = s.group_id`;
  return `above (group_id, organization_id, limit_key) as (${parentsOf('reached')} where s.origin = ${HOME} union ${parentsOf('above')})`;
}

const adviceFor = ({ uid }: ScopedType): string =>
  uid === FILE || uid === FOLDER
    ? 'Choose one of your own folders or files.'
    : 'Duplicate it to have your own.';

export function libraryRows(type: ScopedType, { libraries = [], grants }: Access): Rule {
  if (!type.library || (grants.size === 0 && !type.public)) return [];
  const readOnly = `This is from the library, and read-only. ${adviceFor(type)}`;
  return [{ ...publishedIn(type, libraries), readOnly, isLinkable: hasLibraryEntries(type.uid) }];
}

export function inheritedRows(type: ScopedType, { grants }: Access): Rule {
  const readOnly = `This belongs to a group above yours, and is read-only. ${adviceFor(type)}`;
  return [...(type.inherit ? grants : [])].map(([id, { above = [] }]) => ({
    organizations: [id],
    groups: above,
    readOnly,
  }));
}

/**
 * The condition that makes a query for drafts also find a library's published rows. Other
 * organizations need it, because the library's drafts are private.
 */
export function libraryRowsAsDrafts(uid: string): Condition | undefined {
  const type = scopedType(uid);
  if (!type?.library || !type.draftAndPublish || isSystem()) return undefined;
  const loaded = loadedAccess();
  if (loaded && !loaded.libraries?.length) return undefined;
  return withAccess((alias, access) => {
    const own = [...rowsReadByRole(type, access), ...inheritedRows(type, access)];
    return `${ruleSql(libraryRows(type, access), alias)} and not (${ruleSql(own, alias)})`;
  });
}

/** The rows that `library` and `inherit` let the caller read. */
const sharedRows = (type: ScopedType, access: Access): Rule => [
  ...libraryRows(type, access),
  ...inheritedRows(type, access),
];

/** Loads the libraries and the groups above the caller's, and opens their entries for reading. */
export function addSharedAccess(): void {
  readOnlyRules.add(sharedRows);
  accessParts.add({
    sql: ({ hasGroups }) =>
      hasGroups && scopedTypes().some((type) => type.inherit)
        ? {
            with: groupsAbove(),
            select: 'select group_id, organization_id, limit_key from above',
            byLimit: true,
          }
        : undefined,
    apply({ grants }, rows) {
      for (const { group, organization, limitKey } of rows) {
        const grant = grants.get(organization);
        const share = grant?.shares?.find(({ limit }) => limit?.key === limitKey);
        for (const one of [grant, share]) if (one) (one.above ??= []).push(group);
      }
    },
  });
  accessParts.add({
    sql: ({ hasGroups, hasIdentifiers }) =>
      (hasGroups || hasIdentifiers) && hasLibraryTypes()
        ? {
            select: `select id as group_id, id as organization_id from ${quote(tableOf(ORGANIZATION))}
              where ${quote('library')} = :yes and coalesce(state, '') <> 'inactive'`,
          }
        : undefined,
    apply(access, rows) {
      if (access.grants.size > 0 || (access.named && access.named.state !== 'inactive'))
        access.libraries = rows.map(({ organization }) => organization).sort((a, b) => a - b);
    },
  });
}
