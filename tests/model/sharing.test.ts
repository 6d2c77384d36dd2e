// Libraries, inherited entries, submissions and contributors, against a model of their own.
import { app, DRAFT, inCode, sharingApp, tenant, url } from '../sharing/sharing.setup';
import { longRun } from '../support/long-run';
import { randomFrom } from '../support/random';
import { rememberSignIns } from './speed';

const OPERATIONS_PER_ROUND = 100;
const RANK = { viewer: 1, contributor: 2, member: 3 };
const TYPES = ['topic', 'memo', 'post', 'message'];

const run = longRun('MODEL', 200);

const optionsOf = (type) => sharingApp.types[type].tenancy;
const isWithin = (group, top) => group === top || (!!group.parent && isWithin(group.parent, top));
const rankOver = ({ group, role }, entry) =>
  group && isWithin(entry.group, group) ? RANK[role] : 0;

/** The version, `{ name, topic }`, that a caller gets of an entry. */
function versionFor(caller, entry, status) {
  const { library, inherit, public: open } = optionsOf(entry.type);
  const { site } = entry.group;
  if (rankOver(caller, entry) || (inherit && caller.group && isWithin(caller.group, entry.group)))
    return entry[status];
  if (library && site.library) return entry.published;
  return open && site === caller.site && status === 'published' ? entry.published : undefined;
}

const isInUse = (entries, topic) =>
  entries.some(
    (post) =>
      post.group.site !== topic.group.site &&
      [post.draft, post.published].some((version) => version?.topic === topic)
  );

const OPERATIONS = {
  async create({ entries, caller, pick, name }) {
    const [type, status] = [pick(TYPES), pick(['draft', 'published'])];
    const rank = RANK[caller.role] ?? 0;
    const submits = optionsOf(type).submissions && rank < RANK.contributor;
    const answer = await caller.client.post(`${type}s`, { name }, { status });
    expect(answer.status).toBe(
      submits || rank >= (status === 'draft' ? RANK.contributor : RANK.member) ? 201 : 403
    );
    if (answer.status !== 201) return;
    const published = status === 'published' && !submits ? { name } : undefined;
    entries.push({
      type,
      documentId: answer.data.documentId,
      group: submits ? caller.site.root : caller.group,
      draft: { name },
      published,
    });
  },

  async edit({ entries, entry, caller, pick, name }) {
    const lent = entries.filter(
      ({ type, group, published }) => type === 'topic' && published && group.site.library
    );
    const topic = entry.type === 'post' && !caller.site.library ? pick(lent) : undefined;
    const answer = await caller.client.put(
      url(`${entry.type}s`, entry),
      { name, topic: topic?.documentId },
      DRAFT
    );
    expect(answer.status === 200).toBe(rankOver(caller, entry) >= RANK.contributor);
    if (answer.status === 200) entry.draft = { name, topic: topic ?? entry.draft.topic };
  },

  async act({ entries, entry, caller, pick }) {
    const action = pick(
      entry.published
        ? ['publish', 'publish', 'unpublish', 'discardDraft', 'delete']
        : ['publish', 'publish', 'delete']
    );
    const answer = await inCode(caller.client, entry.type, action, {
      documentId: entry.documentId,
    });
    expect(answer.status).toBeLessThan(500);
    if (rankOver(caller, entry) < (action === 'discardDraft' ? RANK.contributor : RANK.member))
      return;
    const isRefused = ['unpublish', 'delete'].includes(action) && isInUse(entries, entry);
    expect(answer.code).toBe(isRefused ? 'LIBRARY_IN_USE' : undefined);
    if (isRefused) return;
    if (action === 'discardDraft') entry.draft = { ...entry.published };
    else if (action === 'delete') entries.splice(entries.indexOf(entry), 1);
    else entry.published = action === 'publish' ? { ...entry.draft } : undefined;
  },
};

async function expectAnswers(entries, caller, type, status) {
  const { data } = await caller.client.get(`${type}s`, {
    status,
    ...(type === 'post' && { populate: 'topic' }),
    pagination: { pageSize: 100 },
  });
  const expected = entries.flatMap((entry) => {
    const version = entry.type === type && versionFor(caller, entry, status);
    return version ? `${version.name} ${version.topic?.published.name}` : [];
  });
  expect((data ?? []).map(({ name, topic }) => `${name} ${topic?.name}`).sort()).toEqual(
    expected.sort()
  );
}

async function build({ pick }) {
  await app.run((strapi) => strapi.db.connection('organizations').update({ library: false }));
  const callers = [];
  for (const library of [true, false, false]) {
    const made = await tenant('Model', { library });
    const site = { library };
    site.root = { ...made.group, site };
    const below = async (parent) => ({ ...(await app.group('Group', { parent })), site, parent });
    const middle = await below(site.root);
    for (const group of library
      ? [site.root, site.root]
      : [site.root, middle, await below(middle), await below(middle)]) {
      const role = library ? 'member' : pick(['member', 'member', 'contributor', 'viewer']);
      callers.push({ site, group, role, client: (await app.user(group, role)).in(made) });
    }
    if (!library) callers.push({ site, client: made.visitor });
  }
  return callers;
}

async function playRound(round) {
  const { pick, weighted } = randomFrom(run.seed, round);
  const [callers, entries] = [await build({ pick }), []];
  for (let step = 1; step <= OPERATIONS_PER_ROUND && !run.isOver(); step += 1) {
    const caller = pick(callers);
    const near = entries.filter((entry) => rankOver(caller, entry));
    const entry = pick([...near, ...near, ...near, ...entries]);
    const operation = entry ? weighted({ create: 3, edit: 3, act: 4 }) : 'create';
    run.count();
    try {
      await OPERATIONS[operation]({ entries, entry, caller, pick, name: `entry-${step}` });
      for (const type of TYPES)
        await expectAnswers(entries, pick(callers), type, pick(['draft', 'published']));
    } catch (error) {
      run.say(`DIFFERENCE ${run.replay(round, step)}\n  operation: ${operation}\n${error.stack}`);
      return [run.replay(round, step)];
    }
  }
  return [];
}

it(
  'lends, inherits and takes submissions as the model does',
  async () => {
    await app.run(rememberSignIns);
    try {
      expect(await run.differencesOf(playRound)).toEqual([]);
    } finally {
      // Other files use this app afterwards.
      await app.run(() => globalThis.forgetSignIns());
    }
  },
  run.timeout
);
