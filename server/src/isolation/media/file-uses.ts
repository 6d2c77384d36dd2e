import { FILE } from '../../rules/uids';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { relationsOf } from '../../strapi/database/relations';
import { quote, selectRows, tableOf, TRUE } from '../../strapi/database/sql';
import { ownerSql } from '../ownership/versions';
import { type LinkPath, pathSql, type Step, tenantTypes } from '../schema/link-paths';
import { ownedType } from '../schema/registry';

/** The ways from a type to the media that it holds, in components too. */
function pathsToFiles(root: string, uid: string = root, before: Step[] = []): LinkPath[] {
  return relationsOf(uid).flatMap((link) => {
    if (link.target === FILE && root !== FILE)
      return [{ root, steps: [...before, { link, target: FILE }], target: FILE }];
    return (link.components ?? [])
      .filter((target) => !before.some((step) => step.target === target))
      .flatMap((target) => pathsToFiles(root, target, [...before, { link, target }]));
  });
}

/**
 * The files that an organization uses and that no organization owns, by id, each with a group
 * whose entry uses it. Without the option `media`, that is every file that it uses.
 */
export async function sharedFilesOf(organization: number): Promise<Map<number, number | null>> {
  const unowned = ownedType(FILE) ? `f.${ORGANIZATION_COLUMN} is null` : TRUE;
  const files = new Map<number, number | null>();
  for (const path of tenantTypes().flatMap((root) => pathsToFiles(root))) {
    const { from, end } = pathSql(path);
    const owner = ownerSql(path.root, 's');
    const rows = await selectRows<{ id: number; group_id: number | null }>(
      `select distinct f.id, ${owner.group} as group_id
        from ${from} join ${quote(tableOf(FILE))} f on f.id = ${end}
        where ${owner.organization} = ? and ${unowned}`,
      [organization]
    );
    for (const { id, group_id: group } of rows) files.set(id, files.get(id) ?? group);
  }
  return files;
}
