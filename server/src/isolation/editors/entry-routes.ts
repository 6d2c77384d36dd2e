import { toRowId } from '../../rules/ids';
import { onlyOrganization } from '../../rules/reach';
import type { OwnedType } from '../../rules/schema/owned-types';
import { GROUP } from '../../rules/uids';
import { historyVersion } from '../../strapi/app/content-manager';
import { createSlot } from '../../strapi/app/context';
import { host } from '../../strapi/app/host';
import { bodyOf } from '../../strapi/app/request';
import type { RouteHook, RouteRule } from '../../strapi/hooks/admin-routes';
import { currentReach } from '../caller/reach';
import { currentScope } from '../caller/scope';
import { organizationById } from '../directory/groups';
import { uniquenessDomain } from '../reads/conditions';
import { ownedType } from '../schema/registry';
import {
  assertOneOrganization,
  entryNotFound,
  requireOwner,
  scopedType,
  visibleOwner,
  withNaming,
} from './narrowing';

/** The organization that a uid must be unique in, where the request tells. */
async function uidOrganization(
  type: OwnedType,
  documentId: unknown
): Promise<number | null | undefined> {
  const reach = await currentReach();
  const { grants, everything } = reach;
  const only = onlyOrganization(reach);
  if (only) return only.id;
  const owner =
    (await visibleOwner(type.uid, documentId)) ??
    (await visibleOwner(GROUP, currentScope().defaultGroup));
  return owner && (everything || grants.has(owner.organization ?? 0))
    ? owner.organization
    : undefined;
}

const uidsPerOrganization: RouteRule = async (ctx, next) => {
  const { contentTypeUID: uid, data } = bodyOf(ctx);
  const type = ownedType(uid);
  const organization = type && (await uidOrganization(type, data?.id));
  return organization === undefined ? next() : uniquenessDomain.run({ uid, organization }, next);
};

/** Offers only what the entry can link to, also to someone who reaches several organizations. */
const pickWithinOrganization: RouteRule = async ({ params, query }, next) => {
  const type = scopedType(params.model);
  if (!type || params.targetField === type.attribute) return next();
  const { everything, grants } = await currentReach();
  const owner = everything || grants.size > 1 ? await visibleOwner(type.uid, query.id) : undefined;
  if (!owner?.organization) return next();
  return withNaming((await organizationById(owner.organization)).documentId, next);
};

/** Strapi hands any documentId to the app's handler, which may answer with a secret link. */
const previewOwnEntries: RouteRule = async ({ params, query }, next) => {
  const type = scopedType(params.contentType);
  if (type?.single) await assertOneOrganization(type.uid);
  else if (type && query.documentId) await requireOwner(type.uid, query.documentId);
  return next();
};

const copyOwnSingleType: RouteRule = async (ctx, next) => {
  await assertOneOrganization(ctx.params.model ?? bodyOf(ctx).model);
  return next();
};

const hideForeignJob: RouteRule = async (ctx, next) => {
  await next();
  const body = ctx.body as { data?: { relatedDocumentId: string } | null };
  const type = scopedType(ctx.params.contentType);
  if (type && body.data && !(await visibleOwner(type.uid, body.data.relatedDocumentId)))
    body.data = null;
};

const listOwnHistory: RouteRule = async ({ query }, next) => {
  const type = scopedType(query.contentType);
  if (!type) return next();
  if (type.single) {
    await assertOneOrganization(type.uid);
    query.documentId ||= (await host().db.query(type.uid).findOne({}))?.documentId;
  }
  await requireOwner(type.uid, query.documentId);
  return next();
};

/** The type whose entry is being restored. An old version must not bring its old owner back. */
export const restoring = createSlot<OwnedType>();

const restoreOwnVersion: RouteRule = async ({ params }, next) => {
  const id = toRowId(params.versionId);
  const version = id && (await historyVersion(id));
  if (!version) throw entryNotFound();
  const type = scopedType(version.contentType);
  if (type) await requireOwner(type.uid, version.relatedDocumentId);
  return restoring.run(type, next);
};

export const entryRouteHooks: RouteHook[] = [
  { routes: ['content-manager::uid.*'], rule: uidsPerOrganization },
  { routes: ['content-manager::relations.findAvailable'], rule: pickWithinOrganization },
  { routes: ['content-manager::preview.getPreviewUrl'], rule: previewOwnEntries },
  { routes: ['i18n::content-types.*'], rule: copyOwnSingleType },
  { routes: ['i18n::ai-localization-jobs.*'], rule: hideForeignJob, optional: true },
  { routes: ['content-manager::history-version.findMany'], rule: listOwnHistory, optional: true },
  {
    routes: ['content-manager::history-version.restoreVersion'],
    rule: restoreOwnVersion,
    optional: true,
  },
];
