import { useApp } from '../support/app';
import { relation, text, userGroup } from '../support/schemas';

const USER = 'plugin::users-permissions.user';
const people = { author: relation('manyToOne', USER), mentions: relation('morphToMany') };

const app = useApp({
  config: { users: false },
  types: {
    post: {
      tenancy: { scoped: true, public: true },
      attributes: { name: text, userGroup, ...people },
    },
    tip: { attributes: { name: text, ...people } },
  },
});

it('with users off, hides the people of a public entry from a stranger, whatever was read before', async () => {
  const { organization, frontend } = await app.acme();
  await frontend.run(
    async ({ db }, data) => {
      for (const uid of ['api::post.post', 'api::tip.tip']) await db.query(uid).create({ data });
    },
    { author: frontend.id, mentions: [{ __type: USER, id: frontend.id }], publishedAt: new Date() }
  );
  const read = async ({ db }) => {
    const seen = [];
    for (const uid of ['api::tip.tip', 'api::post.post', 'api::tip.tip']) {
      const { author, mentions } = await db
        .query(uid)
        .findOne({ populate: { author: true, mentions: { count: true } } });
      // Older versions of Strapi give the list in place of its count.
      seen.push([author?.id ?? null, mentions.count ?? mentions.length]);
    }
    return seen;
  };
  const stranger = (await app.user()).with({ 'X-Tenant-ID': organization.slug });
  const shown = [frontend.id, 1];

  expect(await stranger.run(read)).toEqual([shown, [null, 0], shown]);
  expect(await frontend.run(read)).toEqual([shown, shown, shown]);
});
