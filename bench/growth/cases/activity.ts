import { asOwner, BULK, entry, given, ONE, organization, OWN, PROJECT, team } from './support';

/** Adds ten records for each of the tenant's members. */
const records = (size, age) => `
  insert into tenancy_activities (organization, owning_group, action, actor_kind, actor, content_type, subject, created_at)
  select '${organization}', 'acmeg' || 1 + n % 20, 'entry.update', 'user', 'acmeu' || 1 + n % 100, '${PROJECT}',
    'acmep' || 1 + n % 100, now() - interval '${age} days' - n * interval '1 second'
  from generate_series(1, ${size * 10}) n;`;

const busy = (call) => async (w) => {
  await (w.activity ??= w.load(records(w.size, 1)));
  return call;
};

const readCsv = async (strapi, organization) => {
  let length = 0;
  const service = strapi.plugin('multi-tenant').service('activity');
  for await (const part of await service.csv({ organization })) length += part.length;
  return length;
};

export const activity = {
  'GET /api/activity': [ONE, busy({})],
  'GET /api/activity, of a group': [ONE, busy({ query: { userGroup: team } })],
  'GET /api/activity, as CSV': [BULK, busy({ query: { format: 'csv' } })],
  [`GET ${OWN}/activity`]: [ONE, busy({})],
  [`GET ${OWN}/activity/csv`]: [BULK, busy({})],
  'GET /manage/activity/:contentType/:subject': [
    ONE,
    busy({ ...entry, subject: entry.documentId }),
  ],
  'activity.list': [ONE, busy(asOwner({ action: 'domain.add' }))],
  'activity.csv': [BULK, busy({ code: readCsv, args: [organization] })],
  'activity.prune': [BULK, (w) => w.load(records(w.size, 100)).then(() => given())],
};
