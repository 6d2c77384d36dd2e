// Each operation makes a request, says what the model expects of it, and updates the model.
// `pick(list, n)` chooses by the step's random numbers; `client` acts as `caller`.
import { GROUP } from '../support/fixtures';
import { uid } from '../support/schemas';
import { PARENT } from './world';

export const ROLES = ['member', 'manager', 'member', 'owner', 'viewer'];

const urlOf = (type, entry) => `${type}s/${entry.documentId}`;

/** Mostly something that the caller reaches, so that many writes succeed. */
function choose({ world, caller, pick }, list, n, groupOf = (entry) => world.groupOf(entry)) {
  const reached = list.filter((item) => world.rankIn(caller, groupOf(item)) > 0);
  return pick(pick([reached, reached, list], n + 2), n) ?? pick(list, n);
}

const chooseGroup = (step, n) => choose(step, step.world.groups, n, (group) => group);

/** Checks the status, and tells whether the write went through. */
function outcome({ world, caller }, response, refusal, success = 200) {
  const expected = world.isAdmitted(caller) ? (refusal ?? success) : 403;
  expect({ status: response.status, error: response.error }).toMatchObject({ status: expected });
  return expected === success && refusal === undefined;
}

async function createProject(step) {
  const { world, caller, client, pick, name } = step;
  const named = pick([true, false], 3) ? chooseGroup(step, 0) : undefined;
  const group = named ?? world.defaultGroup(caller);
  const response = await client.post('projects', { name, userGroup: named?.documentId });
  const refusal = typeof group === 'number' ? group : world.refusal(caller, group, 400);
  if (outcome(step, response, refusal, 201))
    world.entries.project.push({ ...response.data, group, published: true });
}

const createChild = (type) => async (step) => {
  const { world, caller, client, pick, name } = step;
  const parent = choose(step, world.entries[PARENT[type]], 0);
  if (!parent) return createProject(step);
  const status = pick(['draft', 'published'], 1);
  const response = await client.post(
    `${type}s`,
    { name, [PARENT[type]]: parent.documentId },
    { status }
  );
  if (outcome(step, response, world.refusal(caller, world.groupOf(parent), 400), 201)) {
    world.entries[type].push({ ...response.data, parent, published: status === 'published' });
  }
};

const move = (type) => async (step) => {
  const { world, caller, client } = step;
  const entry = choose(step, world.entries[type], 0);
  const target =
    type === 'project' ? chooseGroup(step, 1) : choose(step, world.entries[PARENT[type]], 1);
  if (!entry || !target) return;
  const group = type === 'project' ? target : world.groupOf(target);
  const response = await client.put(
    urlOf(type, entry),
    { [PARENT[type] ?? 'userGroup']: target.documentId },
    { status: 'draft' }
  );
  // Strapi looks up the links before the entry, but the entry's own role check comes first.
  const refusal =
    world.refusal(caller, world.groupOf(entry)) ??
    (world.rankIn(caller, group) === 0 ? 400 : undefined) ??
    world.refusal(caller, world.groupOf(entry), 404) ??
    world.refusal(caller, group);
  if (outcome(step, response, refusal)) entry[type === 'project' ? 'group' : 'parent'] = target;
};

async function pullTask(step) {
  const { world, caller, client } = step;
  const [project, task] = [
    choose(step, world.entries.project, 0),
    choose(step, world.entries.task, 1),
  ];
  if (!project || !task) return;
  const response = await client.put(urlOf('project', project), {
    tasks: { connect: [task.documentId] },
  });
  const refusal =
    world.refusal(caller, project.group) ??
    (world.sees(caller, task) ? undefined : 400) ??
    world.refusal(caller, project.group, 404) ??
    world.refusal(caller, world.groupOf(task));
  if (outcome(step, response, refusal)) task.parent = project;
}

async function act(step) {
  const { world, caller, client, pick } = step;
  const type = pick(['task', 'comment'], 1);
  const entry = choose(step, world.entries[type], 0);
  if (!entry) return;
  const action = pick(entry.published ? ['publish', 'unpublish', 'discardDraft'] : ['publish'], 3);
  const response = await client.attempt(
    (strapi, uid, action, documentId) => strapi.documents(uid)[action]({ documentId }),
    uid(type),
    action,
    entry.documentId
  );
  if (
    outcome(step, response, world.refusal(caller, world.groupOf(entry))) &&
    world.sees(caller, entry)
  )
    entry.published = action !== 'unpublish';
}

async function remove(step) {
  const { world, caller, client, pick } = step;
  const type = pick(Object.keys(world.entries), 1);
  const entry = choose(step, world.entries[type], 0);
  if (!entry) return;
  const response = await client.delete(urlOf(type, entry));
  if (
    outcome(step, response, world.refusal(caller, world.groupOf(entry)), 204) &&
    world.sees(caller, entry)
  )
    world.remove(type, entry);
}

async function deleteMany(step) {
  const { world, caller, client, pick } = step;
  const doomed = [pick(world.entries.project, 0), choose(step, world.entries.project, 1)].filter(
    Boolean
  );
  if (doomed.length === 0 || !world.isAdmitted(caller)) return;
  const response = await client.attempt(
    (strapi, id) => strapi.db.query('api::project.project').deleteMany({ where: { id } }),
    doomed.map(({ id }) => id)
  );
  const refusal = doomed.map(({ group }) => world.refusal(caller, group)).find(Boolean);
  if (outcome(step, response, refusal))
    for (const project of doomed) if (world.sees(caller, project)) world.remove('project', project);
}

async function retag(step) {
  const { world, caller, client, tag } = step;
  const project = choose(step, world.entries.project, 0);
  if (!project || !world.isAdmitted(caller)) return;
  const dropped = [...world.tagged].filter(
    (other) => other !== project && world.sees(caller, other)
  );
  const changed = world.tagged.has(project) ? dropped : [project, ...dropped];
  const response = await client.put(`tags/${tag.documentId}`, { projects: [project.documentId] });
  const refusal = world.sees(caller, project)
    ? changed.map(({ group }) => world.refusal(caller, group)).find(Boolean)
    : 400;
  if (!outcome(step, response, refusal)) return;
  for (const other of dropped) world.tagged.delete(other);
  world.tagged.add(project);
}

async function moveGroup({ world, app, pick }) {
  const [group, parent] = [pick(world.groups, 0), pick(world.groups, 1)];
  const isValid = group.organization === parent.organization && !world.isWithin(parent, group);
  const moving = app.documents(GROUP, 'update', {
    documentId: group.documentId,
    data: { parent: parent.id },
  });
  expect(
    await moving.then(
      () => true,
      () => false
    )
  ).toBe(isValid);
  if (isValid) group.parent = parent;
}

async function join({ world, app, pick, users }) {
  const [user, group, role] = [pick(users, 0), pick(world.groups, 1), pick(ROLES, 2)];
  if (world.memberships.some((held) => held.user === user && held.group === group)) return;
  await app.service('member', 'add', { user: user.id, userGroup: group.documentId, role });
  world.memberships.push({ user, group, role });
}

async function changeMember(step) {
  const { world, caller, client, pick } = step;
  const held = choose(step, world.memberships, 0, ({ group }) => group);
  if (!held) return;
  const role = pick([...ROLES, undefined], 1);
  const url = `multi-tenant/user-groups/${held.group.documentId}/members/${held.user.documentId}`;
  const response = await (role ? client.put(url, { role }) : client.delete(url));
  const allowed =
    (!role && held.user === caller.user) ||
    world.mayManage(caller, held.group, held.role, role ?? held.role);
  const refusal =
    world.rankIn(caller, held.group) === 0
      ? 404
      : !allowed
        ? 403
        : world.isLastOwner(held) && role !== 'owner'
          ? 400
          : undefined;
  if (!outcome(step, response, refusal, role ? 200 : 204)) return;
  if (role) held.role = role;
  else world.memberships = world.memberships.filter((other) => other !== held);
}

/** With their weights. */
export const OPERATIONS = {
  createProject: [4, createProject],
  createTask: [4, createChild('task')],
  createComment: [3, createChild('comment')],
  moveProject: [3, move('project')],
  moveTask: [2, move('task')],
  moveComment: [1, move('comment')],
  pullTask: [2, pullTask],
  act: [3, act],
  remove: [1, remove],
  deleteMany: [1, deleteMany],
  retag: [3, retag],
  moveGroup: [1, moveGroup],
  join: [2, join],
  changeMember: [2, changeMember],
};
