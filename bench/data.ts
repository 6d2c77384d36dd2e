// Loads a side's rows with SQL. Tenants' rows are interleaved, as they are after years of use.

export const SMALL = { organization: 2, rows: 1000 };
export const LARGE = { organization: 1, rows: 101_000 };
export const GROUPS_EACH = 10;

/** The id of an organization's root group. Each group has one board, of the same id. */
export const rootGroupOf = ({ organization }) => (organization - 1) * GROUPS_EACH + 1;

const STAMPS = 'now(), now()';

/** One `slot` per row of `articles` and of `replies`; a pair of articles is one document. */
const slots = (organizations, only) => `
  create temporary table slots as
  select row_number() over (order by md5(document), n)::int as id, * from (
    select n, 'd' || o || 'x' || n / 2 as document, (o - 1) * ${GROUPS_EACH} + 1 + n / 2 % ${GROUPS_EACH} as group_id
    from generate_series(1, ${organizations}) o,
      generate_series(0, case when o = ${LARGE.organization} then ${LARGE.rows} else ${SMALL.rows} end - 1) n
    ${only ? `where o = ${only}` : ''}
  ) all_slots`;

const content = [
  `insert into boards (id, document_id, name, created_at, updated_at, published_at)
    select g, 'b' || g, 'Board ' || g, ${STAMPS}, now() from (select distinct group_id as g from slots) groups`,
  `insert into topics (id, document_id, name, created_at, updated_at, published_at)
    select id * 10 + n, 't' || id || 'x' || n, 'Topic', ${STAMPS}, now() from boards, generate_series(0, 9) n`,
  'insert into topics_board_lnk (topic_id, board_id) select id, id / 10 from topics',
  `insert into articles (id, document_id, name, body, created_at, updated_at, published_at)
    select id, document, md5('name' || document), repeat('text ', 20), ${STAMPS}, case when n % 2 = 1 then now() end from slots order by id`,
  'insert into articles_board_lnk (article_id, board_id) select id, group_id from slots order by id',
  `insert into replies (id, document_id, name, body, created_at, updated_at, published_at)
    select id, document || 'r' || n % 2, md5('name' || id), repeat('text ', 20), ${STAMPS}, now() from slots order by id`,
  'insert into replies_topic_lnk (reply_id, topic_id) select id, group_id * 10 + n / 20 % 10 from slots order by id',
  `insert into notices (document_id, name, body, created_at, updated_at, published_at)
    select 'n' || n, 'Notice', repeat('text ', 20), ${STAMPS}, now() from generate_series(1, 100) n`,
  "select setval('articles_id_seq', (select max(id) from articles))",
];

const owners = (column) => [
  `insert into boards_user_group_lnk (board_id, ${column}) select id, id from boards`,
  `insert into articles_user_group_lnk (article_id, ${column}) select id, group_id from slots order by id`,
];

/** A root with three children, each with two of its own. */
const tree = (organizations) => [
  `insert into organizations (id, document_id, name, slug, created_at, updated_at, published_at)
    select o, 'o' || o, 'Organization ' || o, 'tenant-' || o, ${STAMPS}, now() from generate_series(1, ${organizations}) o`,
  `insert into user_groups (id, document_id, name, created_at, updated_at, published_at)
    select id, 'g' || id, 'Group', ${STAMPS}, now() from boards`,
  `insert into user_groups_organization_lnk (user_group_id, organization_id) select id, (id - 1) / ${GROUPS_EACH} + 1 from boards`,
  `insert into user_groups_parent_lnk (user_group_id, inv_user_group_id)
    select id, id - place + case when place <= 3 then 0 else place / 2 - 1 end
    from (select id, (id - 1) % ${GROUPS_EACH} as place from boards) groups where place > 0`,
];

const teams = [
  "insert into teams (id, document_id, name, published_at) select id, 'g' || id, 'Group', now() from boards",
];

/** Five accounts in every group, so that the tables of people grow with the tenants too. */
const people = (table, column) => [
  `insert into up_users (id, document_id, username, published_at) select 100 + id * 5 + n, 'u' || id || 'x' || n, 'u' || id || 'x' || n, now() from boards, generate_series(0, 4) n`,
  `insert into ${table} (${column}, user_id) select (id - 100) / 5, id from up_users where id > 100`,
];

const roles = `insert into tenancy_member_roles (document_id, user_group, kind, account, role)
  select 'r' || id, 'g' || id, 'user', 'u' || id || 'x0', 'manager' from boards`;

export function statementsFor(side, organizations, tenant) {
  if (side === 'alone') return [slots(organizations, tenant.organization), ...content];
  const tenancy =
    side === 'plugin'
      ? [
          ...tree(organizations),
          ...owners('user_group_id'),
          ...people('user_groups_users_lnk', 'user_group_id'),
          roles,
        ]
      : [...teams, ...owners('team_id'), ...people('teams_users_lnk', 'team_id')];
  return [slots(organizations), ...content, ...tenancy];
}
