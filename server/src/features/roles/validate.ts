import { unique } from '../../common/collections';
import { actionsOf, ENTRY_ACTIONS, isRole } from '../../common/roles';
import { FOLDER, LOCALE } from '../../common/uids';
import { scopedTypes } from '../../core/plan/registry';
import { isLocalized } from '../../strapi/app/locales';
import { from, run, tableOf } from '../../strapi/database/sql';
import { refusalAt } from '../../strapi/host/errors';
import { schemaOf } from '../../strapi/host/host';
import type { CustomRole, Role, RoleChoices, RolePermission } from '../../types';

export async function roleChoices(): Promise<RoleChoices> {
  const types = scopedTypes().filter(({ uid }) => uid !== FOLDER);
  return {
    types: types.map(({ uid }) => ({
      uid,
      name: schemaOf(uid)?.info?.displayName ?? uid,
    })),
    locales: await run(from(tableOf(LOCALE)).orderBy('id').select('code', 'name')),
  };
}

const invalid = (attribute: string, message: string): Error =>
  refusalAt([{ attribute, message }], 'INVALID_INPUT', `"${attribute}": ${message}`);

function problemWith(
  { actions, types = [], locales }: RolePermission,
  role: Role,
  choices: RoleChoices
): string | undefined {
  const beyond = actions.find((action) => !actionsOf(role).includes(action));
  if (beyond) return `A ${role} cannot ${beyond}. Make the role from "member".`;
  if (actions.includes('publish') && !actions.includes('update'))
    return 'Publishing saves the entry first. Add "update".';
  for (const uid of types) {
    if (!choices.types.some((type) => type.uid === uid))
      return `${uid} is not a scoped content type. Give a uid such as api::page.page.`;
    if (locales && !isLocalized(uid))
      return `${schemaOf(uid)?.info?.displayName ?? uid} has no locales. Put it in a permission without locales.`;
  }
  const unknown = locales?.find((locale) => !choices.locales.some(({ code }) => code === locale));
  return unknown === undefined ? undefined : `This app has no locale "${unknown}". Remove it.`;
}

/** Returns the permissions as they are stored: each with `read`, and without repeats. */
export async function validPermissions(
  permissions: RolePermission[],
  role: Role
): Promise<RolePermission[]> {
  const choices = await roleChoices();
  return permissions.map((permission, index) => {
    const problem = problemWith(permission, role, choices);
    if (problem) throw invalid(`permissions.${index}`, problem);
    const { actions, types, locales } = permission;
    return {
      actions: ENTRY_ACTIONS.filter((action) => action === 'read' || actions.includes(action)),
      ...(types && { types: unique(types) }),
      ...(locales && { locales: unique(locales) }),
    };
  });
}

export function assertNameIsFree(name: string, others: CustomRole[]): void {
  const lower = name.toLowerCase();
  if (isRole(lower) || others.some((other) => other.name.toLowerCase() === lower))
    throw invalid('name', 'There is a role with this name already. Choose another.');
}
