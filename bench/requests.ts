import { LARGE, SMALL } from './data';

const total = (expected) => (body) => body.meta.pagination.total === expected;
const hasData = (body) => Boolean(body.data);
const list = (name, target, path, expected, more) => ({
  name,
  target,
  isList: true,
  request: () => ({ path }),
  check: total(expected),
  ...more,
});

const article = ({ organization, rows }, turn) => `d${organization}x${turn % (rows / 2)}`;

const writes = (size, tenant) =>
  [
    {
      name: `create, ${size} group`,
      request: (turn) => ({
        method: 'POST',
        path: '/api/articles?status=draft',
        body: { data: { name: `New ${turn}` } },
      }),
    },
    {
      name: `update, ${size} group`,
      request: (turn) => ({
        method: 'PUT',
        path: `/api/articles/${article(tenant, turn)}?status=draft`,
        body: { data: { name: `Edit ${turn}` } },
      }),
    },
    {
      name: `publish, ${size} group`,
      request: (turn) => ({
        method: 'POST',
        path: `/api/articles/${article(tenant, turn)}/publish`,
      }),
      check: (body) => body.entries.length === 1,
    },
  ].map((write) => ({ check: hasData, ...write, size, target: 1.4, isWrite: true }));

const query =
  '{ articles_connection(pagination: { pageSize: 25 }) { nodes { documentId name body } pageInfo { total } } }';

const UNINDEXED = '/api/articles?sort=updatedAt:desc';

/** Its target is close to the noise, so it gets more turns. The hand-written side is a control. */
export const NO_OWNED_TYPE = list('no owned type', 1.03, '/api/notices', 100, {
  isList: false,
  effort: 4,
});

/** `check` tests every answer, so that no side is fast by being wrong. */
export const REQUESTS = [
  list('list', 1.15, '/api/articles', SMALL.rows / 2),
  list('list, sorted', 1.15, '/api/articles?sort=name', SMALL.rows / 2),
  {
    name: 'one entry',
    target: 1.15,
    request: (turn) => ({ path: `/api/articles/${article(SMALL, turn)}` }),
    check: hasData,
  },
  list('list with populate', 1.15, '/api/articles?populate=board', SMALL.rows / 2),
  {
    name: 'GraphQL list',
    target: 1.15,
    isList: true,
    request: () => ({ method: 'POST', path: '/graphql', body: { query } }),
    check: ({ data }) => data.articles_connection.pageInfo.total === SMALL.rows / 2,
  },
  list('public list', 1.15, '/api/articles', SMALL.rows / 2, {
    visitor: { 'X-Tenant-ID': `tenant-${SMALL.organization}` },
  }),
  list('path: list', 1.25, '/api/replies', SMALL.rows),
  list('path: list, sorted', 1.25, '/api/replies?sort=name', SMALL.rows),
  {
    name: 'path: one entry',
    target: 1.25,
    request: (turn) => ({ path: `/api/replies/${article(SMALL, turn)}r0` }),
    check: hasData,
  },
  list('path: list with populate', 1.25, '/api/replies?populate=topic', SMALL.rows),
  {
    name: 'path: GraphQL list',
    target: 1.25,
    isList: true,
    request: () => ({
      method: 'POST',
      path: '/graphql',
      body: { query: query.replace('articles', 'replies') },
    }),
    check: ({ data }) => data.replies_connection.pageInfo.total === SMALL.rows,
  },
  list('large tenant: list', 1.4, '/api/articles', LARGE.rows / 2, { size: 'large' }),
  list('large tenant: list, sorted', 1.4, '/api/articles?sort=name', LARGE.rows / 2, {
    size: 'large',
  }),
  list('list, by a field without index', 1.15, UNINDEXED, SMALL.rows / 2),
  list('large tenant: by a field without index', 1.4, UNINDEXED, LARGE.rows / 2, { size: 'large' }),
  NO_OWNED_TYPE,
  ...writes('small', SMALL),
  ...writes('large', LARGE),
];
