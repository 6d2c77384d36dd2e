import { GROUP, PLUGIN_ID } from '../../common/uids';
import type { Tenant } from '../scratch/tenants';
import { request } from './operations';
import { ISOLATED, type Probe } from './setting';
import { leak } from './verdicts';

/** Renames a group, and asks for that record as each organization's owner. */
const activity: Probe = async ({ strapi, service, world, origin }) => {
  if (strapi.config.get(`plugin::${PLUGIN_ID}.activity`) === false) return undefined;
  const { organization, group, user } = world.rightful;
  const { documentId } = group;
  const data: object = { name: `renamed-${documentId}` };
  await service('scope').runAs({ user }, () =>
    strapi.documents(GROUP).update({ documentId, data })
  );

  const route = `${origin}${strapi.config.get('api.rest.prefix', '/api')}/${PLUGIN_ID}/activity`;
  const ask = ({ headers }: Tenant, query = ''): ReturnType<typeof request> =>
    request('GET', `${route}?action=group.update${query}`, headers);
  for (const query of [
    '',
    `&organization=${organization.documentId}`,
    `&userGroup=${documentId}`,
  ]) {
    if ((await ask(world.other, query)).body.includes(documentId))
      return leak('An owner could read another organization’s activity.');
  }
  const own = await ask(world.rightful);
  if (own.body.includes(documentId)) return ISOLATED;
  if (own.ok) throw new Error('A change left no record.');
  return { result: 'closed', detail: `The owner cannot read the activity: ${own.summary}` };
};

export const activityProbes: Record<string, Probe> = { activity };
