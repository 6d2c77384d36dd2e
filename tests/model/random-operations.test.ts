import { useApp } from '../support/app';
import { addFrench } from '../support/locales';
import { lighten, longRun } from '../support/long-run';
import { randomFrom } from '../support/random';
import { uid } from '../support/schemas';
import { expectAnswers } from './answers';
import { OPERATIONS } from './operations';
import { playSteps } from './round';
import { modelApp } from './schema';
import { rememberSignIns, ROOMY_HEAP } from './speed';
import { expectStored, installDump } from './stored';
import { World } from './world';

const ACTIONS = [
  '^api::(project|task|comment|page|tag).*(find|create|update|delete)$',
  '^api::code',
  'upload.content-api.(upload|find|findOne|destroy)$',
  'multi-tenant.member.(update|delete)$',
];

const app = useApp({ ...modelApp, env: ROOMY_HEAP });
const run = longRun('MODEL', 400);

beforeAll(async () => {
  await addFrench(app);
  await app.run(lighten, ACTIONS.join('|'));
  await app.run(rememberSignIns);
  await installDump(app);
});

async function emptyTables(strapi) {
  const content = ['comments', 'tasks', 'projects', 'tags', 'pages', 'files', 'upload_folders'];
  for (const table of [...content, 'components_section', 'components_pointer'])
    await strapi.db.connection(table).delete();
}

async function build({ pick, below }) {
  await app.run(emptyTables);
  const world = new World();
  const organizations = [await app.organization(), await app.organization()];
  for (let index = 0, count = 4 + below(4); index < count; index += 1) {
    const organization = organizations[index] ?? pick(organizations);
    const siblings = world.groups.filter((group) => group.organization === organization);
    const parent = pick([...siblings, ...siblings, undefined]);
    const group = await app.group(`group ${index}`, { organization, parent });
    world.groups.push({ ...group, organization, parent });
  }
  const users = [await app.user(), await app.user(), await app.user()];
  for (const user of [...users, ...users].slice(below(3)))
    await OPERATIONS.join[1]({ world, app, pick, users: [user] });
  const tag = await app.documents(uid('tag'), 'create', { data: {} });
  return { world, app, pick, organizations, users, tag };
}

function withCaller(setting) {
  const { pick, users, organizations } = setting;
  const [user, organization] = [pick(users), pick([...organizations, ...Array(4).fill(undefined)])];
  return {
    ...setting,
    caller: { user, organization },
    client: organization ? user.in(organization) : user,
  };
}

async function playRound(round) {
  const random = randomFrom(run.seed, round);
  const setting = await build(random);
  const newStep = () => withCaller(setting);
  async function check() {
    await expectStored(app, setting.world);
    await expectAnswers(newStep());
  }
  return playSteps({ run, round, random, operations: OPERATIONS, newStep, check });
}

it(
  'answers and stores what the model does, whatever is done by whom',
  async () => {
    expect(await run.differencesOf(playRound)).toEqual([]);
  },
  run.timeout
);
