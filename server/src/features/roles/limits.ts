import { fromJson } from '../../common/json';
import { CUSTOM_ROLE, FILE, FOLDER, ORGANIZATION } from '../../common/uids';
import type { Limit } from '../../core/context/access';
import { membershipLimits } from '../../core/context/memberships-sql';
import { isLocalized } from '../../strapi/app/locales';
import { quote, tableOf } from '../../strapi/database/sql';
import type { RolePermission } from '../../types';

/** A role that is missing, as after an import by Strapi that lacked it, allows nothing. */
function limitOf(key: string, stored: unknown): Limit {
  const definition = (fromJson(stored) ?? []) as RolePermission[];
  return {
    key,
    definition,
    localesFor(uid, action) {
      const named = uid === FOLDER ? FILE : uid;
      const matching = definition.filter(
        ({ actions, types }) => actions.includes(action) && (types?.includes(named) ?? true)
      );
      if (matching.some(({ locales }) => !locales)) return 'all';
      return isLocalized(uid) ? matching.flatMap(({ locales }) => locales ?? []) : [];
    },
  };
}

/** Loads each membership's custom role with it, so a change holds from the next request. */
export function limitMemberships(): void {
  membershipLimits.add({
    column: 'custom_role',
    definitionSql: (key, organization) =>
      `select c.permissions from ${quote(tableOf(CUSTOM_ROLE))} c where c.document_id = ${key}
        and c.organization = (select document_id from ${quote(tableOf(ORGANIZATION))} where id = ${organization}) limit 1`,
    limitOf,
  });
}
