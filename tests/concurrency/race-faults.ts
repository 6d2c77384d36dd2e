// What must hold in the stored data, in SQL that owes nothing to the plugin's.

const OWNED = ['projects', 'tasks', 'comments', 'pages', 'homepages'];

/** The table of each type, that of its owner links, their two columns, and its parent's table. */
const OWNER_LINKS = [
  ['projects', 'projects_user_group_lnk', 'project_id', 'user_group_id', 'user_groups'],
  ['pages', 'pages_user_group_lnk', 'page_id', 'user_group_id', 'user_groups'],
  ['tasks', 'tasks_project_lnk', 'task_id', 'project_id', 'projects'],
  ['comments', 'comments_task_lnk', 'comment_id', 'task_id', 'tasks'],
];

function ownerChecks([table, links, source, target, parent]) {
  const joined = `${table} v join ${links} l on l.${source} = v.id join ${parent} p on p.id = l.${target}`;
  const group = parent === 'user_groups' ? 'p.id' : 'p.tenancy_group_id';
  return {
    [`${table} with another owner than their parent’s`]: `select v.name from ${joined}
      where coalesce(v.tenancy_group_id, 0) <> coalesce(${group}, 0)`,
    [`${table} with two parents`]: `select v.document_id from ${joined}
      group by v.document_id, v.published_at is null having count(distinct p.document_id) > 1`,
    [`${table} with no parent, and no record of their group`]: `select name from ${table} t
      where document_id not in (select v.document_id from ${joined})
      and not exists (select 1 from tenancy_orphans o join user_groups g on g.document_id = o.user_group
        where o.entry = t.document_id and g.id = t.tenancy_group_id)`,
  };
}

const rowChecks = (table) => ({
  [`${table} with a version twice`]: `select document_id from ${table}
    group by document_id, locale, published_at is null having count(*) > 1`,
  [`${table} whose versions have two owners`]: `select document_id from ${table}
    group by document_id having count(distinct coalesce(tenancy_group_id, 0)) > 1`,
  [`${table} outside their group’s organization`]: `select name from ${table} v
    where tenancy_organization_id is not null and not exists (select 1 from user_groups_organization_lnk o
      where o.user_group_id = v.tenancy_group_id and o.organization_id = v.tenancy_organization_id)`,
});

const twice = (table, column) => `select ${column} from ${table}
  where ${column} is not null and published_at is not null and tenancy_organization_id is not null
  group by tenancy_organization_id, ${column} having count(*) > 1`;

const CHECKS = Object.assign(
  {
    'a code twice': twice('projects', 'code'),
    'a slug twice': twice('pages', 'slug'),
    'two homepages': twice('homepages', 'tenancy_organization_id'),
    'a badge with two holders':
      'select tag_id from projects_badge_lnk group by tag_id having count(*) > 1',
    'a link across organizations': `select s.name from pages s join pages_projects_lnk l on l.page_id = s.id
      join projects t on t.id = l.project_id where s.tenancy_organization_id <> t.tenancy_organization_id`,
    'a group below itself': `with recursive above (id, ancestor) as (
        select user_group_id, inv_user_group_id from user_groups_parent_lnk
        union select a.id, p.inv_user_group_id from above a join user_groups_parent_lnk p on p.user_group_id = a.ancestor
      ) select id from above where id = ancestor`,
  },
  ...OWNER_LINKS.map(ownerChecks),
  ...OWNED.map(rowChecks)
);

/** A refused write left nothing, and an accepted one is there unless something could remove it. */
async function lostOrLeft(db, { created, deleted, purged }) {
  const faults = [];
  for (const { type, name, documentId, tenant } of created) {
    const isStored = (await db(`${type}s`).where({ name })).length > 0;
    if (!documentId && isStored) faults.push(`${name} was refused, and is stored`);
    const mayBeGone = deleted.has(documentId) || tenant === purged || (purged && type !== 'page');
    if (documentId && !isStored && !mayBeGone) faults.push(`${name} was accepted, and is lost`);
  }
  return faults;
}

export async function faultsIn(db, world) {
  const faults = await lostOrLeft(db, world);
  for (const [name, sql] of Object.entries(CHECKS)) {
    const result = await db.raw(sql);
    const rows = result.rows ?? result[0];
    if (rows.length > 0) faults.push(`${name}: ${JSON.stringify(rows.slice(0, 5))}`);
  }
  return faults;
}
