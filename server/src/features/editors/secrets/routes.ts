import { isRecord } from '../../../common/collections';
import { FILE } from '../../../common/uids';
import { currentAccess } from '../../../core/context/current-access';
import { asDatabaseQuery } from '../../../strapi/app/queries';
import { currentRequest, isMcpRequest, perRequest } from '../../../strapi/app/request';
import { refusal } from '../../../strapi/host/errors';
import { schemaOf } from '../../../strapi/host/host';
import type { AdminRouteRule, RouteRule } from '../../../strapi/patches/admin-routes';
import { beforeApiQuery, watchRows } from '../../../strapi/patches/caller-queries';
import { addPanelCheck } from '../../../strapi/patches/panel-checks';
import { isTenantEditor } from '../caller/narrowing';
import { queryFaults, SecretRows, secretsOf } from './fields';

/** Set while one of Strapi's own routes answers a tenant's editor. */
const secretsRead = perRequest<SecretRows>();

/**
 * Removes secrets from a response. Several routes return raw database rows, including populated
 * accounts.
 */
export const keepSecrets: RouteRule = async (ctx, next) => {
  if (!(await isTenantEditor())) return next();
  const rows = new SecretRows();
  await secretsRead.during(ctx, rows, next);
  const body = rows.without(ctx.body);
  if (body !== ctx.body) ctx.body = body;
};

/** Strapi passes these parameters from the URL to the database without validating them. */
const UNCHECKED = ['where', 'select', 'orderBy', 'groupBy'];

const uncheckedIn = (query: Record<string, unknown>): string | undefined =>
  UNCHECKED.find((name) => query[name] !== undefined);

const noSuchParameter = (name: string): Error =>
  refusal(
    'INVALID_INPUT',
    `"${name}" is not a parameter of this route. Use "filters", "fields" or "sort".`
  );

/**
 * Refuses to filter or sort by a secret, because the matching rows and their order would reveal it.
 */
function assertProbesNoSecret(uid: string, query: unknown): void {
  if (!isRecord(query)) return;
  const unchecked = uncheckedIn(query);
  if (unchecked) throw noSuchParameter(unchecked);
  const [fault] = queryFaults(schemaOf, uid, asDatabaseQuery(uid, query));
  if (fault) throw refusal('INVALID_INPUT', fault);
}

export function installSecrets(): void {
  addPanelCheck({
    async query(uid, query) {
      if (secretsRead.get() || (isMcpRequest(currentRequest()) && (await isTenantEditor())))
        assertProbesNoSecret(uid, query);
    },
  });
  // Of the content API, only the routes for files hand a caller's whole query to `db.query`.
  beforeApiQuery(async (uid, query) => {
    const unchecked = uid === FILE && uncheckedIn(query);
    if (unchecked && !(await currentAccess()).platform) throw noSuchParameter(unchecked);
  });
  watchRows((uid) => {
    const rows = secretsRead.get();
    const secrets = rows ? secretsOf(schemaOf(uid)) : [];
    return rows && secrets.length > 0 ? (row) => rows.note(row, secrets) : undefined;
  });
}

export const secretRouteRules: AdminRouteRule[] = [
  // These routes handle only the caller's own tokens, whose keys the caller needs.
  {
    routes: ['admin::admin-token.*'],
    rule: (ctx, next) => secretsRead.during(ctx, undefined, next),
    optional: true,
  },
  // Strapi does not sanitize `populate` on these routes.
  {
    routes: ['review-workflows::stages.find', 'review-workflows::stages.findById'],
    rule({ query }, next) {
      if (secretsRead.get()) assertProbesNoSecret('plugin::review-workflows.workflow-stage', query);
      return next();
    },
    optional: true,
  },
];
