// Loads a side's rows with SQL. Tenants' rows are interleaved, as they are after years of use.
import { OPTIONS } from './options';

export const SMALL = { organization: 2, rows: 1000 };
export const LARGE = { organization: 1, rows: OPTIONS.largeRows };
export const GROUPS_EACH = 10;

/** The id of an organization's root group. Each group has one board, of the same id. */
export const rootGroupOf = ({ organization }) => (organization - 1) * GROUPS_EACH + 1;

/** How many memos, categories and prices each organization has. */
export const FEW = 200;

/** A child of the root group, and the groups whose prices it reads: above it, itself, and below. */
export const BRANCH = { place: 1, reads: [0, 1, 4, 5] };

export const hasPlugin = (side) => side.startsWith('plugin');

const isPostgres = OPTIONS.client === 'postgres';
export const DIV = isPostgres ? '/' : 'div';

const DIGITS = `(${Array.from({ length: 10 }, (_, digit) => `select ${digit} d`).join(' union ')})`;

/** A table whose column `name` has the numbers from `first` to `last`. */
export function series(first, last, name) {
  if (isPostgres) return `generate_series(${first}, ${last}) ${name}`;
  const places = [...String(last)].map((_, place) => place);
  const number = places.map((place) => `p${place}.d * ${10 ** place}`).join(' + ');
  const tables = places.map((place) => `${DIGITS} p${place}`).join(', ');
  return `(select ${number} as ${name} from ${tables} where ${number} between ${first} and ${last}) ${name}s`;
}

const STAMPS = 'now(), now()';

/** A time for each slot, in another order for each column. */
const timeFor = (prime) => {
  const seconds = `(id % 100000) * ${prime} % 1000003`;
  return isPostgres
    ? `now() - ${seconds} * interval '1 second'`
    : `now() - interval (${seconds}) second`;
};
const [CREATED, UPDATED, PUBLISHED] = [1, 7919, 5003].map(timeFor);

const organizationOf = (group) => `(${group} - 1) ${DIV} ${GROUPS_EACH} + 1`;

/** One `slot` per row of `articles` and of `replies`; a pair of articles is one document. */
function slots(organizations, where) {
  const rows = (first, last, count) => `
    select o, n, 'd' || o || 'x' || (n ${DIV} 2) as document, (o - 1) * ${GROUPS_EACH} + 1 + n ${DIV} 2 % ${GROUPS_EACH} as group_id
    from ${series(first, last, 'o')}, ${series(0, count - 1, 'n')} where ${where}`;
  return `create temporary table slots as
    select row_number() over (order by md5(document), n) as id, all_slots.*
    from (${rows(1, 1, LARGE.rows)} union all ${rows(2, organizations, SMALL.rows)}) all_slots order by id`;
}

/** `rows` has a condition on the slots for each table. `stored` fills the plugin's owner columns. */
function content(rows, stored) {
  const columns = stored ? ', tenancy_group_id, tenancy_organization_id' : '';
  const owner = (group) => (stored ? `, ${group}, ${organizationOf(group)}` : '');
  const entries = (table, document, published, where) =>
    `insert into ${table} (id, document_id, name, body, created_at, updated_at, published_at${columns})
    select id, ${document}, md5('name' || ${document}), repeat('text ', 20), ${CREATED}, ${UPDATED}, ${published}${owner('group_id')} from slots where ${where}`;
  const articles = (table, where) =>
    entries(table, 'document', `case when n % 2 = 1 then ${PUBLISHED} end`, where);
  const withoutDrafts = (table, where) =>
    entries(table, `document || '${table[0]}' || (n % 2)`, 'now()', where);
  return [
    `insert into boards (id, document_id, name, created_at, updated_at, published_at${columns})
    select g, 'b' || g, 'Board ' || g, ${STAMPS}, now()${owner('g')} from (select distinct group_id as g from slots where ${rows.own}) found`,
    `insert into topics (id, document_id, name, created_at, updated_at, published_at${columns})
    select id * 10 + n, 't' || id || 'x' || n, 'Topic', ${STAMPS}, now()${owner('id')} from boards, ${series(0, 9, 'n')}`,
    `insert into topics_board_lnk (topic_id, board_id) select id, id ${DIV} 10 from topics`,
    articles('articles', rows.own),
    `insert into articles_board_lnk (article_id, board_id) select id, group_id from slots where ${rows.own}`,
    ...(rows.stories ? [articles('stories', rows.stories)] : []),
    withoutDrafts('replies', `o <> ${LARGE.organization} and ${rows.own}`),
    `insert into replies_topic_lnk (reply_id, topic_id) select id, group_id * 10 + n ${DIV} 20 % 10 from slots where o <> ${LARGE.organization} and ${rows.own}`,
    withoutDrafts('memos', `n < ${FEW} and ${rows.own}`),
    ...['categories', 'prices']
      .filter((table) => rows[table])
      .map((table) => withoutDrafts(table, `n < ${FEW} and ${rows[table]}`)),
    `insert into notices (document_id, name, body, created_at, updated_at, published_at)
    select 'n' || n, 'Notice', repeat('text ', 20), ${STAMPS}, now() from ${series(1, 100, 'n')}`,
    ...(isPostgres ? ["select setval('articles_id_seq', (select max(id) from articles))"] : []),
  ];
}

const ownerLinks = (table, entry, column, where) =>
  `insert into ${table}_user_group_lnk (${entry}_id, ${column}) select id, group_id from slots where ${where}`;

const owners = (column) => [
  `insert into boards_user_group_lnk (board_id, ${column}) select id, id from boards`,
  ownerLinks('articles', 'article', column, 'true'),
  ownerLinks('memos', 'memo', column, `n < ${FEW}`),
];

/** A root with three children, each with two of its own. The last organization is a library. */
export const tree = (organizations) => [
  `insert into organizations (id, document_id, name, slug, ${isPostgres ? 'library' : '`library`'}, created_at, updated_at, published_at)
    select o, 'o' || o, 'Organization ' || o, 'tenant-' || o, o = ${organizations}, ${STAMPS}, now() from ${series(1, organizations, 'o')}`,
  `insert into user_groups (id, document_id, name, created_at, updated_at, published_at)
    select g, 'g' || g, 'Group', ${STAMPS}, now() from ${series(1, organizations * GROUPS_EACH, 'g')}`,
  `insert into user_groups_organization_lnk (user_group_id, organization_id) select id, ${organizationOf('id')} from user_groups`,
  `insert into user_groups_parent_lnk (user_group_id, inv_user_group_id)
    select id, id - place + case when place <= 3 then 0 else place ${DIV} 2 - 1 end
    from (select id, (id - 1) % ${GROUPS_EACH} as place from user_groups) found where place > 0`,
];

const teams = [
  "insert into teams (id, document_id, name, published_at) select id, 'g' || id, 'Group', now() from boards",
];

/** Five accounts in every group, so that the tables of people grow with the tenants too. */
const people = (table, column) => [
  `insert into up_users (id, document_id, username, published_at) select 100 + id * 5 + n, 'u' || id || 'x' || n, 'u' || id || 'x' || n, now() from boards, ${series(0, 4, 'n')}`,
  `insert into ${table} (${column}, user_id) select (id - 100) ${DIV} 5, id from up_users where id > 100`,
  ...(isPostgres ? ["select setval('up_users_id_seq', (select max(id) from up_users))"] : []),
];

const roles = `insert into tenancy_member_roles (document_id, user_group, kind, account, role)
  select 'r' || id, 'g' || id, 'user', 'u' || id || 'x0', 'manager' from boards`;

/** Those that the plugin adds by default, without the owner's columns. */
const indexesWithoutPlugin = (tables) =>
  tables.flatMap((table) =>
    [
      'id, published_at, locale',
      'name, id',
      'created_at, id',
      'updated_at, id',
      ...(['articles', 'stories'].includes(table) ? ['published_at, id'] : []),
    ].map((columns, index) => `create index ${table}_bench_${index} on ${table} (${columns})`)
  );

/** Without `stored`, the plugin has to derive the owners of the rows at its next start. */
export function statementsFor(side, organizations, { stored = true } = {}) {
  if (hasPlugin(side))
    return [
      slots(organizations, 'true'),
      ...content({ own: 'true', categories: 'true', prices: 'true' }, stored),
      ...tree(organizations),
      ...owners('user_group_id'),
      ownerLinks('categories', 'category', 'user_group_id', `n < ${FEW}`),
      ownerLinks('prices', 'price', 'user_group_id', `n < ${FEW}`),
      ...people('user_groups_users_lnk', 'user_group_id'),
      roles,
    ];
  if (side === 'handWritten')
    return [
      slots(organizations, 'true'),
      ...content({ own: 'true' }),
      ...teams,
      ...owners('team_id'),
      ...people('teams_users_lnk', 'team_id'),
      ...indexesWithoutPlugin(['articles', 'replies', 'memos']),
    ];
  // Each table has only the rows that the caller of its requests reads with the plugin.
  const own = `o = ${SMALL.organization}`;
  return [
    slots(organizations, `o in (${[LARGE.organization, SMALL.organization, organizations]})`),
    ...content({
      own,
      stories: `o = ${LARGE.organization}`,
      categories: `o <> ${LARGE.organization}`,
      prices: `${own} and (group_id - 1) % ${GROUPS_EACH} in (${BRANCH.reads})`,
    }),
    ...indexesWithoutPlugin(['articles', 'stories', 'replies', 'memos', 'categories', 'prices']),
  ];
}
