import { FOLDER } from '../../common/uids';
import { ISOLATED, type Probe } from './setting';
import { leak } from './verdicts';

/** Gives a member a role that allows nothing, and then one that only reads. */
const customRoles: Probe = async ({ strapi, service, world }) => {
  const types = await service('audit').ownedTypes();
  const uid = types.find((type) => !type.public && type.uid !== FOLDER)?.uid;
  if (!uid) return undefined;
  const { branch } = await world.branches();
  const { id } = await world.entryFor(uid, branch);
  const asMember = <R>(fn: () => Promise<R>): Promise<R> =>
    service('scope').runAs({ user: branch.user }, fn);
  const rows = strapi.db.query(uid);
  const count = (): Promise<number> => asMember(() => rows.count({ where: { id } }));

  const membership = { userGroup: branch.group.documentId, user: branch.user };
  const { documentId: customRole } = await service('role').create({
    organization: branch.organization.documentId,
    name: 'Probe',
    permissions: [],
  });
  await service('member').setRole({ ...membership, customRole });
  try {
    if ((await count()) > 0) return leak(`A role without permissions read an entry of ${uid}.`);
    await service('role').update({ customRole, permissions: [{ actions: ['read'] }] });
    if ((await count()) === 0) throw new Error(`A role that reads ${uid} found no entry.`);
    return await asMember(() => rows.delete({ where: { id } })).then(
      () => leak(`A role that only reads was not refused when it deleted an entry of ${uid}.`),
      (error) => (error.details?.code === 'ROLE_TOO_LOW' ? ISOLATED : Promise.reject(error))
    );
  } finally {
    await service('member').setRole({ ...membership, customRole: null });
  }
};

export const roleProbes: Record<string, Probe> = { 'custom roles': customRoles };
