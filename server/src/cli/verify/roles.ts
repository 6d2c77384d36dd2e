import { FOLDER } from '../../common/uids';
import type { Tenant } from '../scratch/tenants';
import { ISOLATED, type Probe, type Setting } from './setting';
import { leak } from './verdicts';

/** An entry of the first private type that takes one. The route checks report the other types. */
async function someEntry(
  { service, world }: Setting,
  tenant: Tenant
): Promise<{ uid: string; id: number } | undefined> {
  for (const { uid, public: isPublic } of await service('audit').ownedTypes()) {
    if (isPublic || uid === FOLDER) continue;
    const entry = await world.entryFor(uid, tenant).catch(() => undefined);
    if (entry) return { uid, id: entry.id };
  }
  return undefined;
}

/** Gives a member a role that allows nothing, and then one that only reads. */
const customRoles: Probe = async (setting) => {
  const { strapi, service, world } = setting;
  const { branch } = await world.branches();
  const entry = await someEntry(setting, branch);
  if (!entry) return undefined;
  const { uid, id } = entry;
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
