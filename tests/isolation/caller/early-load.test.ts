import { useApp } from '../../support/app';
import { names } from '../../support/client';
import { statementsOf } from '../../support/queries';
import { scoped } from '../../support/schemas';

/** A route middleware, which runs after authentication and before the first scoped query. */
async function joinsOnTheWay(ctx, next) {
  const { strapi } = globalThis;
  const tenancy = strapi.plugin('multi-tenant');
  if (ctx.get('X-Join'))
    await tenancy
      .service('scope')
      .runUnscoped(() =>
        tenancy.service('member').add({ userGroup: ctx.get('X-Join'), user: ctx.state.user.id })
      );
  return next();
}

const { project } = scoped.types;

describe('the statement that loads a caller’s groups', () => {
  const app = useApp({
    ...scoped,
    types: {
      ...scoped.types,
      project: { ...project, router: { find: { middlewares: [joinsOnTheWay] } } },
    },
  });
  const isOwn = (sql) => sql.includes('with recursive reached');

  it('runs once, beside Strapi’s authentication', async () => {
    const { frontend } = await app.acme();

    const sent = await statementsOf(app, () => frontend.read('projects'));

    expect(sent.filter(isOwn)).toHaveLength(1);
    expect(sent.findIndex(isOwn)).toBeLessThan(sent.findIndex((sql) => /up_permissions/.test(sql)));
  });

  it('does not run on the route of a shared type', async () => {
    const { frontend } = await app.acme();

    expect((await statementsOf(app, () => frontend.read('tags'))).filter(isOwn)).toEqual([]);
  });

  it('runs again where the request changes a membership before it reads', async () => {
    const { frontend, backend } = await app.acme();
    await backend.create('projects', { name: 'pager' });

    expect(await frontend.read('projects')).toEqual([]);
    const joining = frontend.with({ 'X-Join': backend.group.documentId });
    expect(names(await joining.read('projects'))).toEqual(['pager']);
  });
});
