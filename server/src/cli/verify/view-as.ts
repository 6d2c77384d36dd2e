import { GROUP } from '../../common/uids';
import { createAdmin, ISOLATED, type Probe } from './setting';
import { leak } from './verdicts';

/** A view must read only what the member does, and its write must fail even as raw SQL. */
const viewAs: Probe = async (setting) => {
  const { strapi, service, world } = setting;
  const { organization, group } = world.rightful;
  const { id } = await createAdmin(setting);
  await service('member').add({ userGroup: group.documentId, adminUser: id });

  const target = { viewAs: { adminUser: id }, organization: organization.documentId };
  const groups = await service('scope').runAs(target, () => strapi.db.query(GROUP).findMany());
  if (groups.some((one) => one.id === world.other.group.id))
    return leak('A view as a member showed another organization’s group.');
  if (!groups.some((one) => one.id === group.id))
    throw new Error('A view as a member did not show that member’s group.');

  const table = strapi.db.getConnection(strapi.db.metadata.get(GROUP).tableName);
  return service('scope')
    .runAs(target, () => table.where({ id: group.id }).update({ id: group.id }))
    .then(
      () => leak('A view as a member could write.'),
      (error) => (error.details?.code === 'VIEW_ONLY' ? ISOLATED : Promise.reject(error))
    );
};

export const viewAsProbes: Record<string, Probe> = { 'view as': viewAs };
