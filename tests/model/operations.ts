// Each operation makes a request, says what the model expects of it, and updates the model.
// One that finds nothing to act on gives false.
import { GROUP } from '../support/fixtures';
import { uid } from '../support/schemas';
import { FILE_OPERATIONS } from './files';
import { PAGE_OPERATIONS } from './pages';
import {
  afterAction,
  leavesChildBehind,
  publishParent,
  removeEntry,
  saveParent,
  settleParents,
} from './published-parents';
import { choose, chooseGroup, outcome, placement, urlOf } from './step';
import { areApart, PARENT } from './world';

const ROLES = ['member', 'manager', 'member', 'owner', 'viewer'];

async function createProject(step) {
  const { world, client, name } = step;
  const { named, group, refusal } = placement(step);
  const response = await client.post('projects', { name, userGroup: named?.documentId });
  if (outcome(step, response, refusal, 201))
    world.entries.project.push({ ...response.data, group, published: true });
}

const createChild = (type) => async (step) => {
  const { world, caller, client, pick, name } = step;
  const parent = choose(step, world.entries[PARENT[type]]);
  if (!parent) return createProject(step);
  const status = pick(['draft', 'published']);
  const response = await client.post(
    `${type}s`,
    { name, [PARENT[type]]: parent.documentId },
    { status }
  );
  if (outcome(step, response, world.refusal(caller, world.groupOf(parent), 400), 201)) {
    const entry = { ...response.data, parent, published: status === 'published' };
    publishParent(entry);
    world.entries[type].push(entry);
  }
};

const move = (type) => async (step) => {
  const { world, caller, client } = step;
  const entry = choose(step, world.entries[type]);
  const parents = world.entries[PARENT[type]] ?? [];
  const nearby = parents.filter((other) => world.groupOf(other) === world.groupOf(entry));
  const target =
    type === 'project' ? chooseGroup(step) : choose(step, step.pick([parents, nearby]));
  if (!entry || !target) return false;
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
    world.refusal(caller, group) ??
    (leavesChildBehind(world, entry, group) ? 400 : undefined) ??
    (world.linkedWith(entry).some((other) => areApart(other.group, group)) ? 400 : undefined);
  if (!outcome(step, response, refusal)) return;
  if (type === 'project') entry.group = target;
  else saveParent(world, entry, target);
  settleParents(world);
};

async function pullTask(step) {
  const { world, caller, client } = step;
  const [project, task] = [choose(step, world.entries.project), choose(step, world.entries.task)];
  if (!project || !task) return false;
  const response = await client.put(urlOf('project', project), {
    tasks: { connect: [task.documentId] },
  });
  const refusal =
    world.refusal(caller, project.group) ??
    (world.sees(caller, task) ? undefined : 400) ??
    world.refusal(caller, project.group, 404) ??
    world.refusal(caller, world.groupOf(task)) ??
    (leavesChildBehind(world, task, project.group) ? 400 : undefined);
  if (!outcome(step, response, refusal)) return;
  task.parent = project;
  publishParent(task);
  settleParents(world);
}

async function act(step) {
  const { world, caller, client, pick } = step;
  const type = pick(['task', 'comment']);
  const entry = choose(step, world.entries[type]);
  if (!entry) return false;
  const action = pick(entry.published ? ['publish', 'unpublish', 'discardDraft'] : ['publish']);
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
    afterAction(world, entry, action);
}

async function remove(step) {
  const { world, caller, client, pick } = step;
  const type = pick(Object.keys(world.entries));
  const entry = choose(step, world.entries[type]);
  if (!entry) return false;
  const response = await client.delete(urlOf(type, entry));
  if (
    outcome(step, response, world.refusal(caller, world.groupOf(entry)), 204) &&
    world.sees(caller, entry)
  )
    removeEntry(world, type, entry);
}

async function deleteMany(step) {
  const { world, caller, client, pick } = step;
  const doomed = [pick(world.entries.project), choose(step, world.entries.project)].filter(Boolean);
  if (doomed.length === 0 || !world.isAdmitted(caller)) return false;
  const response = await client.attempt(
    (strapi, id) => strapi.db.query('api::project.project').deleteMany({ where: { id } }),
    doomed.map(({ id }) => id)
  );
  const refusal = doomed.map(({ group }) => world.refusal(caller, group)).find(Boolean);
  if (outcome(step, response, refusal))
    for (const project of doomed)
      if (world.sees(caller, project)) removeEntry(world, 'project', project);
}

async function retag(step) {
  const { world, caller, client, tag } = step;
  const project = choose(step, world.entries.project);
  if (!project || !world.isAdmitted(caller)) return false;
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
  const [group, parent] = [pick(world.groups), pick(world.groups)];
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
  const [user, group, role] = [pick(users), pick(world.groups), pick(ROLES)];
  if (world.memberships.some((held) => held.user === user && held.group === group)) return false;
  await app.service('member', 'add', { user: user.id, userGroup: group.documentId, role });
  world.memberships.push({ user, group, role });
}

async function changeMember(step) {
  const { world, caller, client, pick } = step;
  const held = choose(step, world.memberships, ({ group }) => group);
  if (!held) return false;
  const role = pick([...ROLES, undefined]);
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
  moveComment: [2, move('comment')],
  pullTask: [2, pullTask],
  act: [3, act],
  remove: [1, remove],
  deleteMany: [1, deleteMany],
  retag: [3, retag],
  moveGroup: [1, moveGroup],
  join: [2, join],
  changeMember: [2, changeMember],
  ...PAGE_OPERATIONS,
  ...FILE_OPERATIONS,
};
