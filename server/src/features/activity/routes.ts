import { Readable } from 'node:stream';

import { z } from 'zod';

import { atLeast } from '../../common/roles';
import { SCREEN_ACTIONS } from '../../common/screen-actions';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import { documentId, parse } from '../../core/api/input';
import {
  anywhere,
  inOrganization,
  ORGANIZATION_PATH,
  organizationInPath,
  screenRoute,
} from '../../core/api/screens';
import { roleOver } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { versionsOf } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import { unlimited } from '../../core/policy/limits';
import type { RequestContext } from '../../strapi/app/request';
import type { ActivityFilter, ActivityPage } from '../../types';
import { organizationNames } from '../organizations/groups';
import { formatInput } from './inputs';

const streamOf = (parts: AsyncIterable<string>): Readable =>
  Readable.from(parts, { objectMode: false });

export const controller = {
  async find(ctx: RequestContext): Promise<object> {
    const { format, ...input } = parse(formatInput, ctx.query);
    if (format === 'csv') {
      const parts = await getService('activity').csv(input);
      ctx.attachment('activity.csv');
      return streamOf(parts);
    }
    const { records, next } = await getService('activity').list(input);
    return { data: records, meta: { next } };
  },
};

const entryInput = z.object({ contentType: z.string(), subject: documentId });

/** For an entry's edit view. Null for a missing entry, and unless the caller manages its group. */
async function ofEntry(
  ctx: RequestContext
): Promise<(ActivityPage & { organization: string }) | null> {
  const entry = parse(entryInput, ctx.params);
  if (!scopedType(entry.contentType)) return null;
  const [owner] = await versionsOf(entry.contentType, [entry.subject]);
  if (!owner || !atLeast(roleOver(unlimited(await currentAccess()), owner), 'manager')) return null;
  const names = await organizationNames('id', [owner.organization]);
  const organization = names.get(owner.organization)?.documentId;
  if (!organization) return null;
  const page = await getService('activity').list({ ...entry, organization, pageSize: 5 });
  return { ...page, organization };
}

const filterOf = async (ctx: RequestContext): Promise<ActivityFilter> => ({
  ...ctx.query,
  ...(await organizationInPath()),
});

const csvParts = inOrganization(async (ctx) => getService('activity').csv(await filterOf(ctx)));

/** The file as a JSON string, because the admin panel's client reads only JSON in older versions. */
async function csvForPanel(ctx: RequestContext): Promise<Readable> {
  const { data } = (await csvParts(ctx)) as { data: AsyncIterable<string> };
  async function* json(): AsyncGenerator<string> {
    yield '{"data":"';
    for await (const part of data) yield JSON.stringify(part).slice(1, -1);
    yield '"}';
  }
  ctx.type = 'json';
  return streamOf(json());
}

const { read } = SCREEN_ACTIONS;

export const activityRoutes: Feature['routes'] = {
  contentApi: [{ method: 'GET', path: '/activity', handler: 'activity.find' }],
  admin: [
    screenRoute(
      'GET',
      `${ORGANIZATION_PATH}/activity`,
      [read],
      inOrganization(async (ctx) => getService('activity').list(await filterOf(ctx)))
    ),
    screenRoute('GET', `${ORGANIZATION_PATH}/activity/csv`, [read], csvForPanel),
    screenRoute('GET', '/activity/:contentType/:subject', [read], anywhere(ofEntry)),
  ],
};
