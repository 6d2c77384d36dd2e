// People with random custom roles, and what they may read and write. The model is in role-world.ts.
import { graphqlApp } from '../support/apps';
import { addFrench } from '../support/locales';
import { longRun } from '../support/long-run';
import { randomFrom } from '../support/random';
import { uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { ENTRY_OPERATIONS, ROLE_OPERATIONS } from './role-operations';
import { RoleWorld, TYPES } from './role-world';
import { playSteps } from './round';
import { LOCALES } from './schema';

const OPERATIONS = { ...ENTRY_OPERATIONS, ...ROLE_OPERATIONS };

const app = useSharedApp(graphqlApp);
const run = longRun('MODEL', 200);

beforeAll(() => addFrench(app));

async function build(random) {
  const world = new RoleWorld();
  const organizations = [await app.organization(), await app.organization()];
  for (let index = 0; index < 4; index += 1) {
    const organization = organizations[index === 0 ? 1 : 0];
    const parent = random.pick([...world.groups.slice(1), undefined]);
    world.groups.push({
      ...(await app.group('Group', { organization, parent })),
      organization,
      parent,
    });
  }
  const users = [await app.user(), await app.user(), await app.user()];
  const setting = { ...random, world, app, organizations, users };
  for (const [index, operation] of [
    ...Array(4).fill('define'),
    ...Array(6).fill('assign'),
  ].entries())
    await OPERATIONS[operation][1]({ ...setting, name: `first-${index}` });
  for (let index = 0; index < 8; index += 1)
    await OPERATIONS.seed[1]({ ...setting, name: `seed-${index}` });
  return setting;
}

function withCaller(setting) {
  const user = setting.pick(setting.users);
  return { ...setting, caller: { user }, client: user };
}

const lineOf = (type, { name, locale, status }, group) =>
  [type, name, locale, status, group].join();

const linesOf = (entries, isShown = () => true) =>
  entries
    .flatMap((entry) =>
      entry.versions
        .filter((version) => isShown(entry, version))
        .map((version) => lineOf(entry.type, version, entry.group.id))
    )
    .sort();

/** Every row that `who` finds through `db.query`, which is all of them for the app itself. */
async function rowsFor(who, { groups }) {
  const rows = await who.run(
    async (strapi, types, groups) => {
      const found = [];
      for (const type of types) {
        const { tableName } = strapi.db.metadata.get(`api::${type}.${type}`);
        const stored = await strapi.db.connection(tableName).whereIn('tenancy_group_id', groups);
        const id = stored.map((row) => row.id);
        for (const row of await strapi.db.query(`api::${type}.${type}`).findMany({ where: { id } }))
          found.push({
            ...row,
            type,
            group: stored.find(({ id }) => id === row.id).tenancy_group_id,
          });
      }
      return found;
    },
    TYPES,
    groups.map(({ id }) => id)
  );
  return rows
    .map((row) =>
      lineOf(row.type, { ...row, status: row.publishedAt ? 'published' : 'draft' }, row.group)
    )
    .sort();
}

async function expectAnswers({ world, caller, client, pick }) {
  const reads = (entry, { locale }) => world.may(caller, entry, 'read', locale);
  if (pick([true, false]))
    return expect(await rowsFor(client, world)).toEqual(linesOf(world.documents, reads));
  const [type, locale] = [pick(TYPES), pick(LOCALES)];
  const found = await client.read(`${type}s`, {
    locale,
    status: 'draft',
    pagination: { pageSize: 100 },
  });
  const expected = world.documents
    .filter((entry) => entry.type === type)
    .flatMap((entry) =>
      world.draftsOf(entry).filter((one) => (one.locale ?? locale) === locale && reads(entry, one))
    );
  expect([uid(type), found.map(({ name }) => name).sort()]).toEqual([
    uid(type),
    expected.map(({ name }) => name).sort(),
  ]);
}

async function playRound(round) {
  const random = randomFrom(run.seed, 'roles', round);
  const setting = await build(random);
  const newStep = () => withCaller(setting);
  async function check() {
    expect(await rowsFor(app, setting.world)).toEqual(linesOf(setting.world.documents));
    await expectAnswers(newStep());
  }
  return playSteps({ run, round, random, operations: OPERATIONS, newStep, check });
}

it(
  'lets people read and write what their custom roles add up to, and nothing else',
  async () => {
    expect(await run.differencesOf(playRound)).toEqual([]);
  },
  run.timeout
);
