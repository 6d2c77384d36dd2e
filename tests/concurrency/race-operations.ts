// What the racers do. Few entries and few values, so that they often want the same ones.
import { GROUP } from '../support/fixtures';
import { uid } from '../support/schemas';

const PATHS = { project: 'projects', task: 'tasks', comment: 'comments', page: 'pages' };
const PARENTS = { task: 'project', comment: 'task' };

/** Calls on an instance answer as requests do. */
const asAnswer = (call) =>
  call.then(
    () => ({ status: 200 }),
    ({ message, details }) => ({ status: details ? 400 : 500, code: details?.code, body: message })
  );

/** `world` has `tenants`, each with its `groups`, `members` and the `documents` made so far. */
export function operationsFor(world, random, instance) {
  const tenant = random.pick(world.tenants);
  const other = world.tenants.find((one) => one !== tenant);
  const who = random.pick(tenant.members).on(instance);
  const head = tenant.members[0].on(instance);
  const any = (type, { documents } = tenant) => random.pick(documents[type].slice(-4)) ?? 'none';
  const group = ({ groups } = tenant) => random.pick(groups).documentId;
  const status = () => ({ status: random.pick(['draft', 'published']) });
  const value = () => `v${random.below(12)}`;
  const put = (caller, type, data) => caller.put(`${PATHS[type]}/${any(type)}`, data, status());
  const service = (...call) => asAnswer(instance.service(...call));

  async function create(type, data) {
    const name = `${type} ${world.round}.${world.created.length}`;
    const record = { type, name, tenant };
    world.created.push(record);
    const answer = await who.post(PATHS[type], { name, ...data }, status());
    record.documentId = answer.data?.documentId;
    if (record.documentId) tenant.documents[type].push(record.documentId);
    return answer;
  }

  const act = (type, action) =>
    who.attempt(
      (strapi, uid, action, documentId) => strapi.documents(uid)[action]({ documentId }),
      uid(type),
      action,
      any(type)
    );

  return {
    createProject: () => create('project', { code: random.chance(0.5) ? value() : undefined }),
    createTask: () => create('task', { project: any('project') }),
    createComment: () => create('comment', { task: any('task') }),
    createPage: () => create('page', { slug: value(), projects: [any('project')] }),
    rename: () => put(who, 'project', { code: value() }),
    edit: () => put(who, random.pick(['task', 'comment', 'page']), {}),
    homepage: () => who.put('homepage', { name: value() }),
    badge: () => put(who, 'project', { badge: random.pick(tenant.tags) }),
    version: () =>
      act(
        random.pick(['task', 'comment', 'page']),
        random.pick(['publish', 'publish', 'unpublish'])
      ),
    remove() {
      const type = random.pick(Object.keys(PATHS));
      const documentId = any(type);
      world.deleted.add(documentId);
      return who.delete(`${PATHS[type]}/${documentId}`);
    },
    move: () => put(head, 'project', { userGroup: group() }),
    reparent() {
      const type = random.pick(Object.keys(PARENTS));
      return put(head, type, { [PARENTS[type]]: any(PARENTS[type]) });
    },
    adoptTask: () => put(head, 'project', { tasks: { connect: [any('task')] } }),
    moveAcross() {
      const documentId = any('project');
      other.documents.project.push(documentId);
      return service('ownership', 'move', {
        contentType: uid('project'),
        documentId,
        userGroup: group(other),
      });
    },
    newGroup: () =>
      asAnswer(
        instance
          .group('New', { parent: { documentId: group() } })
          .then((created) => tenant.groups.push(created))
      ),
    moveGroup: () =>
      asAnswer(
        instance.documents(GROUP, 'update', {
          documentId: random.pick(tenant.groups.slice(1)).documentId,
          data: { parent: group() },
        })
      ),
    deleteGroup: () =>
      asAnswer(
        instance.documents(GROUP, 'delete', { documentId: tenant.groups.at(-1).documentId })
      ),
    purge() {
      world.purged = world.tenants[1];
      return service('organization', 'purge', {
        organization: world.purged.organization.documentId,
      });
    },
  };
}

/** All but `purge`, which has its fixed place in a round. */
export const WEIGHTS = {
  createProject: 4,
  createTask: 6,
  createComment: 8,
  createPage: 3,
  rename: 3,
  edit: 3,
  homepage: 1,
  badge: 2,
  version: 6,
  remove: 1,
  move: 5,
  reparent: 3,
  adoptTask: 1,
  moveAcross: 2,
  newGroup: 1,
  moveGroup: 2,
  deleteGroup: 1,
};

export async function newTenant(app) {
  const organization = await app.organization();
  const root = await app.group('Root', { organization });
  const groups = [
    root,
    await app.group('A', { parent: root }),
    await app.group('B', { parent: root }),
  ];
  const members = [];
  for (const group of groups) members.push(await app.user(group));
  const tags = [(await members[0].create('tags', {})).documentId];
  const { documentId } = await members[1].create('projects', {});
  const documents = { project: [documentId], task: [], comment: [], page: [] };
  return { organization, groups, members, tags, documents };
}
