import omitBy from 'lodash/omitBy.js';

import { ENGINES, storedFormsKey } from '../../../common/stored-forms';
import { rowsOf } from '../../../core/ownership/organization-rows';
import { scopedType } from '../../../core/plan/registry';
import type { ScopedType } from '../../../core/plan/scoped-types';
import type { Relation } from '../../../strapi/database/relations';
import type { Query } from '../../../strapi/database/sql';
import { schemaOf } from '../../../strapi/host/host';
import { type ArchivedLink, type ArchivedRow, WITHHELD } from '../archive/format';

/** The part of an organization that someone may read. An export without a view has all of it. */
export interface View {
  hides(uid: string, attribute: string): boolean;
  /** For each type with rows that are hidden, the locales that are shown, if any. */
  onlyLocales: Map<string, string[]>;
}

export function shownRows(view: View | undefined, type: ScopedType, organization: number): Query {
  const [rows, locales] = [rowsOf(type, organization), view?.onlyLocales.get(type.uid)];
  return locales ? rows.whereIn('v.locale', locales) : rows;
}

/** `group` is the position of the row's group, which an import needs if the parent is hidden. */
export function shownValues(
  view: View,
  uid: string,
  row: ArchivedRow,
  group?: number
): ArchivedRow {
  const isHidden = (_: unknown, name: string): boolean => view.hides(uid, name);
  const shown: ArchivedRow = omitBy(row, isHidden);
  for (const key of ENGINES.map(storedFormsKey))
    if (row[key]) shown[key] = omitBy(row[key], isHidden);
  if (view.onlyLocales.has(scopedType(uid)?.parent ?? '')) shown.$group = group;
  return shown;
}

/**
 * Leaves out links with people who are not members, and links from outside that the organization's
 * entries do not show.
 */
export function shownLinks(view: View, relation: Relation, links: ArchivedLink[]): ArchivedLink[] {
  const { inversedBy } = schemaOf(relation.uid)?.attributes[relation.attribute] ?? {};
  const isStranger = (end: ArchivedLink['to']): boolean =>
    typeof end === 'object' && 'email' in end && end.email === WITHHELD;
  return links.filter(
    ({ from, to, type }) =>
      !isStranger(from) &&
      !isStranger(to) &&
      (typeof from === 'number' || (inversedBy !== undefined && !view.hides(type, inversedBy)))
  );
}
