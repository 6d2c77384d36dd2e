import {
  BULK,
  EACH,
  entry,
  family,
  given,
  ownerless,
  PROJECT,
  TASK,
  team,
  userGroup,
  withoutTenants,
} from './support';

const query = (uid, method, params) => ({
  code: async (strapi, uid, method, params) => (await strapi.db.query(uid)[method](params))?.count,
  args: [uid, method, params],
});

const named = (prefix) => ({ where: { documentId: { $startsWith: prefix } } });

// These leave entries behind, so they follow the cases that read all of the tenant.
export const writes = {
  'code deleteMany, on a path': [
    BULK,
    async (w) => query(TASK, 'deleteMany', named(await family(w))),
  ],
  'code deleteMany, of parents': [
    BULK,
    async (w) => query(PROJECT, 'deleteMany', named(await family(w, w.size))),
  ],
  'code updateMany, on a path': [
    BULK,
    async (w) => query(TASK, 'updateMany', { ...named(await family(w)), data: { name: 'Done' } }),
  ],
  'code createMany, on a path': [
    EACH,
    (w) =>
      query(TASK, 'createMany', { data: Array(w.size / 20).fill({ name: 'New', project: 1 }) }),
  ],
  'code delete, of a parent': [BULK, async (w) => query(PROJECT, 'delete', named(await family(w)))],
  'ownership.move': [
    BULK,
    async (w) => given({ ...entry, documentId: `${await family(w)}1`, userGroup: team }),
  ],
  'command move': [BULK, async (w) => given(PROJECT, `${await family(w)}1`, '--group', 'otherg2')],
  'ownership.adopt': [
    BULK,
    (w) => ownerless(w).then(() => given({ contentType: PROJECT, userGroup })),
  ],
  'command adopt': [BULK, (w) => ownerless(w).then(() => given('--all', '--group', userGroup))],
  'setup.run': [BULK, (w) => withoutTenants(w, given({ name: 'First', users: 'viewer' }))],
  'command init': [
    BULK,
    (w) => withoutTenants(w, given('--data-only', '--name', 'Own', '--users', 'member')),
  ],
};
