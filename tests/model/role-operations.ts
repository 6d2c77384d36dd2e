// Each operation makes a request, expects it to succeed only if the model allows it, and updates
// the model. One that finds nothing to act on gives false.
import { uid } from '../support/schemas';
import { ACTIONS_OF, TYPES } from './role-world';
import { LOCALES } from './schema';
import { urlOf } from './step';

function randomPermissions({ some, pick, below, chance }, role) {
  return Array.from({ length: 1 + below(3) }, () => {
    const actions = chance(0.3) ? ACTIONS_OF[role] : some(ACTIONS_OF[role], 3);
    const locales = chance(0.4) ? [pick(LOCALES)] : undefined;
    const types = chance(0.5) ? some(locales ? ['page'] : TYPES, 2).map(uid) : undefined;
    const update = actions.includes('publish') && !actions.includes('update') ? ['update'] : [];
    return { actions: [...actions, ...update], types, locales };
  });
}

async function define(step) {
  const { world, app, pick, organizations, name } = step;
  const organization = pick([organizations[0], organizations[0], ...organizations]);
  const role = pick(['member', ...Object.keys(ACTIONS_OF)]);
  const permissions = randomPermissions(step, role);
  const { documentId } = await app.service('role', 'create', {
    organization: organization.documentId,
    name,
    role,
    permissions,
  });
  world.roles.push({ documentId, organization, role, permissions });
}

async function redefine(step) {
  const role = step.pick(step.world.roles);
  if (!role) return false;
  role.permissions = randomPermissions(step, role.role);
  await step.app.service('role', 'update', {
    customRole: role.documentId,
    permissions: role.permissions,
  });
}

async function removeRole({ world, app, pick }) {
  const role = pick(world.roles);
  if (!role) return false;
  const isUsed = world.memberships.some(({ customRole }) => customRole === role);
  const code = await app.service('role', 'remove', { customRole: role.documentId }).then(
    () => undefined,
    (error) => error.details.code
  );
  expect(code).toBe(isUsed ? 'ROLE_IN_USE' : undefined);
  if (!isUsed) world.roles = world.roles.filter((other) => other !== role);
}

async function assign({ world, app, pick, chance, users }) {
  const [user, group] = [pick(users), pick(world.groups)];
  const own = world.roles.filter(({ organization }) => organization === group.organization);
  const customRole = chance(0.85) ? pick(own) : undefined;
  // The last plain owner could not leave.
  const role = customRole?.role ?? pick(['viewer', 'contributor', 'member', 'manager']);
  await app.service('member', 'add', {
    user: user.id,
    userGroup: group.documentId,
    role,
    customRole: customRole?.documentId ?? null,
  });
  const others = world.memberships.filter((held) => held.user !== user || held.group !== group);
  world.memberships = [...others, { user, group, role, customRole }];
}

async function leave({ world, app, pick }) {
  const held = pick(world.memberships);
  if (!held) return false;
  await app.service('member', 'remove', { user: held.user.id, userGroup: held.group.documentId });
  world.memberships = world.memberships.filter((other) => other !== held);
}

export const ROLE_OPERATIONS = {
  define: [1, define],
  redefine: [3, redefine],
  removeRole: [1, removeRole],
  assign: [3, assign],
  leave: [1, leave],
};

/** A write that is not allowed may also find nothing to write. The stored rows show that. */
function succeeds({ status, error }, isAllowed, mayFindNothing = false) {
  const expected = isAllowed
    ? [200, 201, 204]
    : [400, 403, 404, ...(mayFindNothing ? [200, 204] : [])];
  if (!expected.includes(status))
    throw new Error(`Expected one of ${expected}, got ${status}: ${error?.message}`);
  return isAllowed;
}

const localeFor = ({ pick }, type) => (type === 'page' ? pick(LOCALES) : undefined);
const statusesOf = (type, status) =>
  type === 'project' ? ['published'] : [...new Set(['draft', status])];

/** Mostly an entry in the caller's groups. */
function choose({ world, caller, pick }, types = TYPES) {
  const all = world.documents.filter(({ type }) => types.includes(type));
  const near = all.filter(({ group }) => world.heldOver(caller, group).length > 0);
  return pick(pick([near, near, near, near, all]));
}

function plan(step) {
  const { world, pick, name } = step;
  const type = pick([...TYPES, 'page']);
  const parent =
    type === 'task' ? pick(world.documents.filter((one) => one.type === 'project')) : undefined;
  if (type === 'task' && !parent) return undefined;
  const group = parent?.group ?? pick(world.groups);
  const [locale, status] = [localeFor(step, type), pick(['draft', 'published'])];
  const data = {
    name,
    ...(parent ? { project: parent.documentId } : { userGroup: group.documentId }),
  };
  const versions = statusesOf(type, status).map((status) => ({ name, locale, status }));
  return {
    entry: { type, group, parent, versions },
    data,
    params: { status, ...(locale && { locale }) },
  };
}

async function seed(step) {
  const { entry, data, params } = plan(step) ?? {};
  if (!entry) return false;
  const { documentId } = await step.app.documents(uid(entry.type), 'create', { data, ...params });
  step.world.documents.push({ ...entry, documentId });
}

const publishes = ({ type }, status) => type !== 'project' && status === 'published';

async function create(step) {
  const { world, caller, client } = step;
  const { entry, data, params } = plan(step) ?? {};
  if (!entry) return false;
  const may = (action) => world.may(caller, entry, action, params.locale);
  const isAllowed =
    may('create') &&
    (!publishes(entry, params.status) || may('publish')) &&
    (!entry.parent || world.may(caller, entry.parent, 'read'));
  const response = await client.post(`${entry.type}s`, data, params);
  if (succeeds(response, isAllowed))
    world.documents.push({ ...entry, documentId: response.data.documentId });
}

const without = ({ versions }, locale, statuses) =>
  versions.filter((version) => version.locale !== locale || !statuses.includes(version.status));

async function save(step) {
  const { world, caller, client, pick, name } = step;
  const entry = choose(step);
  if (!entry) return false;
  const [locale, status] = [localeFor(step, entry.type), pick(['draft', 'published'])];
  const may = (action) => world.may(caller, entry, action, locale);
  const isNew = !entry.versions.some((version) => version.locale === locale);
  const findsIt = entry.versions.some((version) =>
    world.may(caller, entry, 'read', version.locale)
  );
  const isAllowed =
    findsIt &&
    may('update') &&
    (!isNew || may('create')) &&
    (!publishes(entry, status) || may('publish'));
  const response = await client.put(
    urlOf(entry.type, entry),
    { name },
    { status, ...(locale && { locale }) }
  );
  if (!succeeds(response, isAllowed)) return;
  const statuses = statusesOf(entry.type, status);
  entry.versions = [
    ...without(entry, locale, statuses),
    ...statuses.map((status) => ({ name, locale, status })),
  ];
}

/** For each action of the Document Service: what it takes, and which version it copies to which. */
const ACTIONS = {
  publish: { needs: 'publish', from: 'draft', replaces: ['published'] },
  discardDraft: { needs: 'update', from: 'published', replaces: ['draft'] },
  unpublish: { needs: 'publish', replaces: ['published'] },
  delete: { needs: 'delete', replaces: ['draft', 'published'] },
};

async function act(step) {
  const { world, caller, client, pick } = step;
  const entry = choose(step);
  if (!entry) return false;
  const { locale, status } = pick(entry.versions);
  const actions = status === 'draft' ? ['publish', 'publish', 'delete'] : Object.keys(ACTIONS);
  const action = entry.type === 'project' ? 'delete' : pick(actions);
  const { needs, from, replaces } = ACTIONS[action];
  const response = await client.attempt(
    (strapi, uid, action, params) => strapi.documents(uid)[action](params),
    uid(entry.type),
    action,
    { documentId: entry.documentId, locale }
  );
  const isHidden = !world.may(caller, entry, 'read', locale);
  if (!succeeds(response, world.may(caller, entry, needs, locale), isHidden)) return;
  const copies = entry.versions.filter((one) => one.locale === locale && one.status === from);
  entry.versions = [
    ...without(entry, locale, replaces),
    ...copies.map((one) => ({ ...one, status: replaces[0] })),
  ];
  world.documents = world.documents.filter(({ versions }) => versions.length > 0);
}

async function rename(step) {
  const { world, caller, client, name } = step;
  const entry = choose(step);
  if (!entry) return false;
  const seen = entry.versions.filter(({ locale }) => world.may(caller, entry, 'read', locale));
  const isAllowed = seen.every(({ locale, status }) =>
    world.may(caller, entry, publishes(entry, status) ? 'publish' : 'update', locale)
  );
  const response = await client.attempt(
    (strapi, uid, documentId, name) =>
      strapi.db.query(uid).updateMany({ where: { documentId }, data: { name } }),
    uid(entry.type),
    entry.documentId,
    name
  );
  if (succeeds(response, isAllowed)) for (const version of seen) version.name = name;
}

async function move(step) {
  const { world, caller, client, pick } = step;
  const entry = choose(step, ['project', 'page']);
  const group =
    entry &&
    pick(
      world.groups.filter(
        (one) => one !== entry.group && one.organization === entry.group.organization
      )
    );
  if (!group) return false;
  const moving = world.documents.filter((one) => one === entry || one.parent === entry);
  const isAllowed = moving.every(
    (one) => world.mayMove(caller, one) && world.mayMove(caller, { ...one, group })
  );
  const { locale } = entry.versions[0];
  const response = await client.put(
    urlOf(entry.type, entry),
    { userGroup: group.documentId },
    { status: 'draft', ...(locale && { locale }) }
  );
  if (succeeds(response, isAllowed)) for (const one of moving) one.group = group;
}

export const ENTRY_OPERATIONS = {
  seed: [2, seed],
  create: [5, create],
  save: [10, save],
  act: [6, act],
  rename: [2, rename],
  move: [3, move],
};
