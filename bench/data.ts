// Loads a side's rows with SQL. Tenants' rows are interleaved, as they are after years of use.
import { OPTIONS } from './options';

export const SMALL = { organization: 2, rows: 1000 };
export const LARGE = { organization: 1, rows: 101_000 };
export const GROUPS_EACH = 10;

/** The id of an organization's root group. Each group has one board, of the same id. */
export const rootGroupOf = ({ organization }) => (organization - 1) * GROUPS_EACH + 1;

export const MEMOS_EACH = 200;

const isPostgres = OPTIONS.client === 'postgres';
const DIV = isPostgres ? '/' : 'div';
const series = (first, last, name) =>
  isPostgres
    ? `generate_series(${first}, ${last}) ${name}`
    : `(select cast(seq as signed) as ${name} from seq_${first}_to_${last}) ${name}s`;

const STAMPS = 'now(), now()';

/** A time for each slot, in another order for each column. */
const timeFor = (prime) => {
  const seconds = `(id % 100000) * ${prime} % 1000003`;
  return isPostgres
    ? `now() - ${seconds} * interval '1 second'`
    : `now() - interval (${seconds}) second`;
};
const [CREATED, UPDATED, PUBLISHED] = [1, 7919, 5003].map(timeFor);

/** One `slot` per row of `articles` and of `replies`; a pair of articles is one document. */
function slots(organizations, only) {
  const rows = (first, last, count) => `
    select n, 'd' || o || 'x' || (n ${DIV} 2) as document, (o - 1) * ${GROUPS_EACH} + 1 + n ${DIV} 2 % ${GROUPS_EACH} as group_id
    from ${series(first, last, 'o')}, ${series(0, count - 1, 'n')} ${only ? `where o = ${only}` : ''}`;
  return `create temporary table slots as
    select cast(row_number() over (order by md5(document), n) as integer) as id, all_slots.*
    from (${rows(1, 1, LARGE.rows)} union all ${rows(2, organizations, SMALL.rows)}) all_slots`;
}

const content = [
  `insert into boards (id, document_id, name, created_at, updated_at, published_at)
    select g, 'b' || g, 'Board ' || g, ${STAMPS}, now() from (select distinct group_id as g from slots) found`,
  `insert into topics (id, document_id, name, created_at, updated_at, published_at)
    select id * 10 + n, 't' || id || 'x' || n, 'Topic', ${STAMPS}, now() from boards, ${series(0, 9, 'n')}`,
  `insert into topics_board_lnk (topic_id, board_id) select id, id ${DIV} 10 from topics`,
  `insert into articles (id, document_id, name, body, created_at, updated_at, published_at)
    select id, document, md5('name' || document), repeat('text ', 20), ${CREATED}, ${UPDATED}, case when n % 2 = 1 then ${PUBLISHED} end from slots order by id`,
  'insert into articles_board_lnk (article_id, board_id) select id, group_id from slots order by id',
  `insert into replies (id, document_id, name, body, created_at, updated_at, published_at)
    select id, document || 'r' || (n % 2), md5('name' || id), repeat('text ', 20), ${CREATED}, ${UPDATED}, now() from slots order by id`,
  `insert into replies_topic_lnk (reply_id, topic_id) select id, group_id * 10 + n ${DIV} 20 % 10 from slots order by id`,
  `insert into notices (document_id, name, body, created_at, updated_at, published_at)
    select 'n' || n, 'Notice', repeat('text ', 20), ${STAMPS}, now() from ${series(1, 100, 'n')}`,
  `insert into memos (id, document_id, name, body, created_at, updated_at, published_at)
    select id, document || 'm' || (n % 2), 'Memo', repeat('text ', 20), ${STAMPS}, now() from slots where n < ${MEMOS_EACH} order by id`,
  ...(isPostgres ? ["select setval('articles_id_seq', (select max(id) from articles))"] : []),
];

const owners = (column) => [
  `insert into boards_user_group_lnk (board_id, ${column}) select id, id from boards`,
  `insert into articles_user_group_lnk (article_id, ${column}) select id, group_id from slots order by id`,
  `insert into memos_user_group_lnk (memo_id, ${column}) select id, group_id from slots where n < ${MEMOS_EACH} order by id`,
];

/** A root with three children, each with two of its own. */
const tree = (organizations) => [
  `insert into organizations (id, document_id, name, slug, created_at, updated_at, published_at)
    select o, 'o' || o, 'Organization ' || o, 'tenant-' || o, ${STAMPS}, now() from ${series(1, organizations, 'o')}`,
  `insert into user_groups (id, document_id, name, created_at, updated_at, published_at)
    select id, 'g' || id, 'Group', ${STAMPS}, now() from boards`,
  `insert into user_groups_organization_lnk (user_group_id, organization_id) select id, (id - 1) ${DIV} ${GROUPS_EACH} + 1 from boards`,
  `insert into user_groups_parent_lnk (user_group_id, inv_user_group_id)
    select id, id - place + case when place <= 3 then 0 else place ${DIV} 2 - 1 end
    from (select id, (id - 1) % ${GROUPS_EACH} as place from boards) found where place > 0`,
];

const teams = [
  "insert into teams (id, document_id, name, published_at) select id, 'g' || id, 'Group', now() from boards",
];

/** Five accounts in every group, so that the tables of people grow with the tenants too. */
const people = (table, column) => [
  `insert into up_users (id, document_id, username, published_at) select 100 + id * 5 + n, 'u' || id || 'x' || n, 'u' || id || 'x' || n, now() from boards, ${series(0, 4, 'n')}`,
  `insert into ${table} (${column}, user_id) select (id - 100) ${DIV} 5, id from up_users where id > 100`,
];

const roles = `insert into tenancy_member_roles (document_id, user_group, kind, account, role)
  select 'r' || id, 'g' || id, 'user', 'u' || id || 'x0', 'manager' from boards`;

/** Those that the plugin adds by default, without the owner's columns. */
export const INDEXES_WITHOUT_PLUGIN = ['articles', 'replies', 'memos'].flatMap((table) =>
  [
    'id, published_at, locale',
    'name, id',
    'created_at, id',
    'updated_at, id',
    ...(table === 'articles' ? ['published_at, id'] : []),
  ].map((columns, index) => `create index ${table}_bench_${index} on ${table} (${columns})`)
);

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
