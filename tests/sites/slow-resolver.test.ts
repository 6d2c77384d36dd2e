import { useApp } from '../support/app';
import { relation, text, userGroup } from '../support/schemas';

const app = useApp({
  graphql: true,
  types: {
    note: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
    board: { attributes: { name: text, notes: relation('oneToMany', 'note') } },
  },
  config: {
    async resolveOrganization(ctx) {
      await new Promise((resolve) => setTimeout(resolve, 5));
      const { db } = globalThis.strapi;
      const name = ctx.get('X-Brand');
      if (name === 'broken') throw new Error('No brands today.');
      await db.connection.raw('select 1');
      return (await db.query('plugin::multi-tenant.organization').findOne({ where: { name } }))
        ?.slug;
    },
  },
});

it('never waits for resolveOrganization while it holds a connection', async () => {
  const { organization, globex, frontend, rival } = await app.acme();
  const note = await frontend.create('notes', { name: 'Pager' });
  await frontend.create('boards', { name: 'Wall', notes: [note.documentId] });
  const fields = [
    'notes { name }',
    'boards(filters: { notes: { name: { eq: "Pager" } } }) { name }',
  ];
  const ask = async (who, { name }, order) =>
    (await who.with({ 'X-Brand': name }).graphql(`{ ${order.join(' ')} }`)).data;

  // More at once than the pool has connections.
  const orders = Array.from({ length: 24 }, (_, index) =>
    index % 2 ? fields : fields.toReversed()
  );
  const answers = await Promise.all(orders.map((order) => ask(frontend, organization, order)));

  expect(answers).toEqual(
    orders.map(() => ({ notes: [{ name: 'Pager' }], boards: [{ name: 'Wall' }] }))
  );
  expect(await ask(rival, globex, fields)).toEqual({ notes: [], boards: [] });
});

it('asks it before a transaction that the app ends by hand', async () => {
  const { organization, frontend } = await app.acme();
  const branded = frontend.with({ 'X-Brand': organization.name });
  await branded.create('notes', { name: 'Pager' });

  const rows = await branded.run(async ({ db }) => {
    const { get, commit } = await db.transaction();
    return db.queryBuilder('api::note.note').transacting(get()).execute().finally(commit);
  });

  expect(rows).toMatchObject([{ name: 'Pager' }]);
});

it('lets its error fail only the requests that need an organization', async () => {
  const broken = (await app.acme()).frontend.with({ 'X-Brand': 'broken' });

  expect([(await broken.get('boards')).status, (await broken.get('notes')).status]).toEqual([
    200, 500,
  ]);
});
