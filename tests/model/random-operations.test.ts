import fc from 'fast-check';

import { names } from '../support/client';
import { scoped, uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { OPERATIONS, ROLES } from './operations';
import { PARENT, World } from './world';

const app = useSharedApp(scoped);

const number = fc.noBias(fc.nat(9999));
const numbers = (length) => fc.array(number, { minLength: length, maxLength: length });
const operationNames = Object.entries(OPERATIONS).flatMap(([name, [weight]]) =>
  Array(weight).fill(name)
);

const scenarios = fc.record({
  groups: fc.array(numbers(2), { minLength: 4, maxLength: 7 }),
  memberships: fc.array(numbers(2), { minLength: 4, maxLength: 6 }),
  steps: fc.array(
    fc.record({ operation: fc.noBias(fc.constantFrom(...operationNames)), random: numbers(6) }),
    { minLength: 30, maxLength: 40 }
  ),
});

const at = (list, index) => list[index % list.length];

async function build(scenario) {
  await app.run(async (strapi) => {
    for (const table of ['comments', 'tasks', 'projects', 'tags'])
      await strapi.db.connection(table).delete();
  });
  const world = new World();
  const organizations = [await app.organization(), await app.organization()];
  for (const [index, [which, under]] of scenario.groups.entries()) {
    const organization = at(organizations, index < 2 ? index : which);
    const siblings = world.groups.filter((group) => group.organization === organization);
    const parent = at([...siblings, ...siblings, undefined], under);
    world.groups.push({
      ...(await app.group(`group ${index}`, { organization, parent })),
      organization,
      parent,
    });
  }
  const users = [await app.user(), await app.user(), await app.user()];
  for (const [index, [where, rank]] of scenario.memberships.entries()) {
    await OPERATIONS.join[1]({
      world,
      app,
      users,
      pick: (list, n) => at(list, [index, where, rank % ROLES.length][n]),
    });
  }
  return {
    world,
    organizations,
    users,
    tag: await app.documents(uid('tag'), 'create', { data: {} }),
  };
}

async function expectAnswers(world, caller, client) {
  if (!world.isAdmitted(caller))
    return expect((await client.get('projects')).code).toBe('NOT_A_MEMBER');
  for (const [type, status] of [
    ['project', 'published'],
    ['task', 'draft'],
    ['comment', 'published'],
  ]) {
    const { data, body } = await client.get(`${type}s`, { status, pagination: { pageSize: 100 } });
    const expected = names(world.list(caller, type, status));
    expect([type, names(data), body.meta.pagination.total]).toEqual([
      type,
      expected,
      expected.length,
    ]);
  }
  const tagged = [...world.tagged];
  const seen = tagged.filter((project) => world.sees(caller, project));
  const tags = await client.read('tags', {
    populate: 'projects',
    filters: { projects: { name: { $notNull: true } } },
  });
  expect(tags.map(({ projects }) => names(projects))).toEqual(seen.length > 0 ? [names(seen)] : []);
}

/** Every row, with the owner that the plugin stores and the parent that its relation names. */
async function dump(strapi, parents) {
  const rows = [];
  for (const [type, attribute] of Object.entries(parents)) {
    const stored = await strapi.db.connection(`${type}s`);
    for (const entry of await strapi.db
      .query(`api::${type}.${type}`)
      .findMany({ populate: [attribute] })) {
      const { tenancy_group_id: group, tenancy_organization_id: organization } = stored.find(
        ({ id }) => id === entry.id
      );
      rows.push(
        [
          entry.name,
          entry.publishedAt ? 'published' : 'draft',
          entry[attribute]?.name,
          group,
          organization,
        ].join()
      );
    }
  }
  const [tag] = await strapi.db.query('api::tag.tag').findMany({ populate: ['projects'] });
  return { rows: rows.sort(), tagged: tag.projects.map(({ name }) => name).sort() };
}

async function expectStoredData(world) {
  const rows = Object.entries(world.entries).flatMap(([type, entries]) =>
    entries.flatMap((entry) => {
      const group = world.groupOf(entry);
      const row = (status, parent) =>
        [entry.name, status, parent?.name, group?.id, group?.organization.id].join();
      if (type === 'project') return [row('published', group)];
      const published = row('published', entry.parent?.published ? entry.parent : undefined);
      return [row('draft', entry.parent), ...(entry.published ? [published] : [])];
    })
  );
  expect(await app.run(dump, { project: 'userGroup', ...PARENT })).toEqual({
    rows: rows.sort(),
    tagged: names([...world.tagged]),
  });
}

it('answers and stores what the model does, whatever is done by whom', async () => {
  const play = async (scenario) => {
    const { world, organizations, users, tag } = await build(scenario);
    const callerFor = (who, naming) => {
      const caller = {
        user: at(users, who),
        organization: at([...organizations, undefined, undefined, undefined], naming),
      };
      return {
        caller,
        client: caller.organization ? caller.user.in(caller.organization) : caller.user,
      };
    };

    for (const [index, { operation, random }] of scenario.steps.entries()) {
      const pick = (list, n) => at(list, random[n]);
      await OPERATIONS[operation][1]({
        ...callerFor(random[4], random[5]),
        world,
        app,
        users,
        tag,
        pick,
        name: `entry ${index}`,
      });
      await expectStoredData(world);
      const reader = callerFor(random[0] + index, random[1]);
      await expectAnswers(world, reader.caller, reader.client);
    }
  };

  await fc.assert(fc.asyncProperty(scenarios, play), {
    seed: Number(process.env.MODEL_SEED ?? 1),
    numRuns: Number(process.env.MODEL_RUNS ?? 6),
    endOnFailure: true,
    includeErrorInReport: true,
  });
}, 1_800_000);
