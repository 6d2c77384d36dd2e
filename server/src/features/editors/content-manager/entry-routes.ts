import { toRowId } from '../../../common/ids';
import type { Owner } from '../../../common/owner';
import { GROUP } from '../../../common/uids';
import { grantOver, onlyOrganization } from '../../../core/context/access';
import { validatorView } from '../../../core/context/bypass';
import { currentAccess } from '../../../core/context/current-access';
import { currentScope, ENTRY_HEADER } from '../../../core/context/scope';
import { versionsAround } from '../../../core/ownership/versions';
import { scopedType } from '../../../core/plan/registry';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { readsLocale } from '../../../core/policy/rule';
import { isAccessible } from '../../../core/read/visible';
import { historyVersion, uniqueUid } from '../../../strapi/app/content-manager';
import {
  bodyOf,
  currentRequest,
  isMcpRequest,
  perRequest,
  type RequestContext,
} from '../../../strapi/app/request';
import { withEntries } from '../../../strapi/database/parts';
import { host, isComponent } from '../../../strapi/host/host';
import {
  type AdminRouteRule,
  adminRouteRules,
  type RouteRule,
} from '../../../strapi/patches/admin-routes';
import { omitFromUpdates } from '../../../strapi/patches/content-manager';
import { addPanelCheck } from '../../../strapi/patches/panel-checks';
import { organizationById } from '../../organizations/groups';
import {
  assertOneOrganization,
  entryNotFound,
  requireOwner,
  requireWithDrafts,
  visibleOwner,
  withTenantId,
} from '../caller/narrowing';

/**
 * Strapi's requests for a uid or for a component's relation picker do not say which entry is open,
 * so the plugin's admin code sends that in a header.
 */
async function ownerOfOpenEntry(ctx: RequestContext): Promise<Owner | undefined> {
  const [uid, documentId] = ctx.get(ENTRY_HEADER).split('/');
  return scopedType(uid) && visibleOwner(uid, documentId);
}

/**
 * The organization that a uid must be unique in. It is null for an ownerless entry, and undefined
 * if the request does not show it.
 */
async function uidOrganization(
  type: ScopedType,
  ctx: RequestContext
): Promise<number | null | undefined> {
  const access = await currentAccess();
  const only = onlyOrganization(access);
  if (only) return only.id;
  const owner =
    (await visibleOwner(type.uid, bodyOf(ctx).data?.id)) ??
    (await ownerOfOpenEntry(ctx)) ??
    (await visibleOwner(GROUP, currentScope().defaultGroup));
  if (access.everything) return owner?.organization ?? null;
  return owner && grantOver(access, owner)?.organization.id;
}

const uidsPerOrganization: RouteRule = async (ctx, next) => {
  const { contentTypeUID: uid } = bodyOf(ctx);
  const type = scopedType(uid);
  const organization = type && (await uidOrganization(type, ctx));
  return organization === undefined
    ? next()
    : validatorView.run({ unique: { uid, organization } }, next);
};

/**
 * Strapi's availability check counts only the caller's entries. Its search for a free uid covers
 * the whole organization, so the response is taken from that.
 */
const availableInOrganization: RouteRule = async (ctx, next) => {
  await next();
  const { contentTypeUID, field, value } = bodyOf(ctx);
  if (!scopedType(contentTypeUID)) return;
  const unique = await uniqueUid({ contentTypeUID, field, value, locale: ctx.query.locale });
  const isAvailable = unique === value;
  Object.assign(ctx.body as object, { isAvailable, suggestion: isAvailable ? null : unique });
};

/**
 * The owning group of the entry that a relation picker is for, even if the picker is in a
 * component.
 */
async function ownerOfPicker(ctx: RequestContext): Promise<Owner | undefined> {
  const { model, targetField } = ctx.params;
  const type = scopedType(model);
  if (type) return targetField === type.attribute ? undefined : visibleOwner(model, ctx.query.id);
  if (!isComponent(model)) return undefined;
  const id = toRowId(ctx.query.id);
  if (id === undefined) return ownerOfOpenEntry(ctx);
  const [{ entry } = { entry: undefined }] = (await withEntries([{ uid: model, id }])).values();
  if (!entry || !scopedType(entry.uid) || !(await isAccessible(entry.uid, entry.id)))
    return undefined;
  return (await versionsAround(entry.uid, [entry.id]))[0];
}

/**
 * Limits a relation picker to what the entry can link to, for a caller with several organizations.
 */
const pickWithinOrganization: RouteRule = async (ctx, next) => {
  const { everything, grants } = await currentAccess();
  const owner = everything || grants.size > 1 ? await ownerOfPicker(ctx) : undefined;
  if (!owner?.organization || !(everything || grants.has(owner.organization))) return next();
  return withTenantId((await organizationById(owner.organization)).documentId, next);
};

/** Strapi passes any documentId to the app's preview handler, which may return a secret link. */
const previewOwnEntries: RouteRule = async ({ params, query }, next) => {
  const type = scopedType(params.contentType);
  if (type?.single) await assertOneOrganization(type.uid);
  else if (type && query.documentId) await requireWithDrafts(type, query.documentId);
  return next();
};

/** Strapi takes the first entry of a single type that it finds. */
const ownSingleType: RouteRule = async (ctx, next) => {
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
  await requireWithDrafts(type, query.documentId);
  // History is not stored in the entry's table, so the rule does not hide its locales.
  const locale = typeof query.locale === 'string' ? query.locale : '';
  const owner = await requireOwner(type.uid, query.documentId);
  if (!readsLocale(type, await currentAccess(), owner, locale)) throw entryNotFound();
  return next();
};

/** The type whose entry is being restored. An old version must not restore its old owning group. */
const restoring = perRequest<ScopedType>();

const restoreOwnVersion: RouteRule = async (ctx, next) => {
  const id = toRowId(ctx.params.versionId);
  const version = id && (await historyVersion(id));
  if (!version) throw entryNotFound();
  const type = scopedType(version.contentType);
  if (type) await requireWithDrafts(type, version.relatedDocumentId);
  return restoring.during(ctx, type, next);
};

const entryRouteHooks: AdminRouteRule[] = [
  { routes: ['content-manager::uid.*'], rule: uidsPerOrganization },
  { routes: ['content-manager::uid.checkUIDAvailability'], rule: availableInOrganization },
  { routes: ['content-manager::relations.findAvailable'], rule: pickWithinOrganization },
  { routes: ['content-manager::preview.getPreviewUrl'], rule: previewOwnEntries },
  { routes: ['content-manager::single-types.*', 'i18n::content-types.*'], rule: ownSingleType },
  { routes: ['i18n::ai-localization-jobs.*'], rule: hideForeignJob, optional: true },
  { routes: ['content-manager::history-version.findMany'], rule: listOwnHistory, optional: true },
  {
    routes: ['content-manager::history-version.restoreVersion'],
    rule: restoreOwnVersion,
    optional: true,
  },
];

export function installEntryRules(): void {
  for (const hook of entryRouteHooks) adminRouteRules.add(hook);
  // The MCP tools for single types bypass the routes, but each sanitizes a query before it reads
  // the entry.
  addPanelCheck({
    async query(uid) {
      if (isMcpRequest(currentRequest())) await assertOneOrganization(uid);
    },
  });
  omitFromUpdates((uid) => (restoring.get()?.uid === uid ? restoring.get()?.attribute : undefined));
}
