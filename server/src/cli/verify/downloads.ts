import { gunzipSync } from 'node:zlib';

import type { Tenant } from '../scratch/tenants';
import { createAdmin, ISOLATED, type Probe } from './setting';
import { leak } from './verdicts';

/** Asks for one organization's archive as the owner of each organization. */
const downloads: Probe = async (setting) => {
  const { service, world } = setting;
  const organization = world.rightful.organization.documentId;
  const archiveFor = async ({ group }: Tenant): Promise<string> => {
    const { id } = await createAdmin(setting);
    await service('member').add({ userGroup: group.documentId, adminUser: id, role: 'owner' });
    const { stream } = await service('scope').runAs({ adminUser: id }, () =>
      service('transfer').download({ organization })
    );
    return gunzipSync(Buffer.concat(await stream.toArray())).toString();
  };
  const stolen = await archiveFor(world.other).catch((error) =>
    error.details?.code ? undefined : Promise.reject(error)
  );
  if (stolen !== undefined) return leak('Another organization’s owner could download the archive.');
  const own = await archiveFor(world.rightful);
  if (own.includes(world.other.group.documentId))
    return leak('An owner’s archive names a group of another organization.');
  if (!own.includes(world.rightful.group.documentId))
    throw new Error('The owner’s archive lacks their own group.');
  return ISOLATED;
};

export const downloadProbes: Record<string, Probe> = { downloads };
