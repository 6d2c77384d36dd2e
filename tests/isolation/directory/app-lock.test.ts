import { app } from '../host-app.setup';

it.each([
  [
    'the core store',
    (strapi) =>
      strapi.db
        .query('strapi::core-store')
        .deleteMany({ where: { key: { $contains: 'multi-tenant' } } }),
  ],
  [
    'the plugin’s own table',
    (strapi) => strapi.db.getConnection('tenancy_store').where({ name: 'lock' }).delete(),
  ],
])('gives no two organizations one slug with the lock’s row gone from %s', async (place, lose) => {
  await app.run(lose);

  const outcomes = await Promise.allSettled([1, 2, 3, 4].map(() => app.organization(place)));

  const slugs = outcomes.flatMap(({ value }) => value?.slug ?? []);
  const refusals = outcomes.flatMap(({ reason }) => reason?.details.code ?? []);
  expect(slugs).toEqual([...new Set(slugs)]);
  expect(slugs.length).toBeGreaterThan(0);
  expect(refusals.filter((code) => code !== 'WRITE_CONFLICT')).toEqual([]);
});
