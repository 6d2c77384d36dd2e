import { LARGE, MEMOS_EACH, SMALL } from './data';

const TARGETS = { smallRead: 1.05, largeRead: 1.15, write: 1.2, atOnce: 1.25 };

const hasData = (body) => Boolean(body.data);

const list = (name, path, expected, more) => ({
  name,
  target: TARGETS.smallRead,
  request: () => ({ path }),
  check: (body) => body.meta.pagination.total === expected,
  ...more,
});

const largeList = (name, query) =>
  list(`large tenant: ${name}`, `/api/articles${query}`, LARGE.rows / 2, {
    target: TARGETS.largeRead,
    size: 'large',
  });

const entry = (name, path) => ({
  name,
  target: TARGETS.smallRead,
  request: (turn) => ({ path: path(turn) }),
  check: hasData,
});

const article = (turn) => `d${SMALL.organization}x${turn % (SMALL.rows / 2)}`;

const write = (name, request, more) => ({
  name,
  request,
  target: TARGETS.write,
  check: hasData,
  isWrite: true,
  ...more,
});

const save = (prefix) => (turn) => ({
  method: 'PUT',
  path: `/api/articles/${article(turn)}?status=draft`,
  body: { data: { name: `${prefix} ${turn}` } },
});

const query =
  '{ articles_connection(pagination: { pageSize: 25 }) { nodes { documentId name body } pageInfo { total } } }';

/** What the benchmark can tell apart, since the plugin has next to nothing to do here. */
export const NO_OWNED_TYPE = list('no owned type', '/api/notices', 100, { target: undefined });

/** `check` tests every answer, so that no side is fast by being wrong. */
export const REQUESTS = [
  list('list', '/api/articles', SMALL.rows / 2, { underLoad: {} }),
  list('list, sorted', '/api/articles?sort=name', SMALL.rows / 2),
  entry('one entry', (turn) => `/api/articles/${article(turn)}`),
  list('list with populate', '/api/articles?populate=board', SMALL.rows / 2),
  {
    name: 'GraphQL list',
    target: TARGETS.smallRead,
    request: () => ({ method: 'POST', path: '/graphql', body: { query } }),
    check: ({ data }) => data.articles_connection.pageInfo.total === SMALL.rows / 2,
  },
  list('public list', '/api/articles', SMALL.rows / 2, {
    visitor: { 'X-Tenant-ID': `tenant-${SMALL.organization}` },
  }),
  list('path: list', '/api/replies', SMALL.rows),
  entry('path: one entry', (turn) => `/api/replies/${article(turn)}r0`),
  list('guards: list', '/api/memos', MEMOS_EACH),
  entry('guards: one entry', (turn) => `/api/memos/${article(turn % (MEMOS_EACH / 2))}m0`),
  largeList('list', ''),
  largeList('by updatedAt', '?sort=updatedAt:desc'),
  largeList('by publishedAt', '?sort=publishedAt:desc'),
  NO_OWNED_TYPE,
  write(
    'create',
    (turn) => ({
      method: 'POST',
      path: '/api/articles?status=draft',
      body: { data: { name: `New ${turn}` } },
    }),
    { underLoad: { target: TARGETS.atOnce } }
  ),
  write('update', save('Edit')),
  write('publish', (turn) => ({ method: 'POST', path: `/api/articles/${article(turn)}/publish` }), {
    check: (body) => body.entries.length === 1,
  }),
  write('eight saves with a slow hook', save('Slow'), { atOnce: 8, target: TARGETS.atOnce }),
];
