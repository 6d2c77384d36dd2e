import { isRecord } from '../../../common/collections';
import type { AttributeSchema } from '../../../common/schemas';
import { classifyTypes } from '../../../core/plan/declarations';
import { bodyOf } from '../../../strapi/app/request';
import { refusal } from '../../../strapi/host/errors';
import { contentTypeSchemas, host } from '../../../strapi/host/host';
import type { AdminRouteRule, RouteRule } from '../../../strapi/patches/admin-routes';
import { guardDeclarations } from '../../guards/declarations';
import { completeEdit, isTypeEdit, schemaAfter, type TypeEdit } from './edits';

/**
 * Completes and validates schema changes before they are saved. The builder restarts the app, and
 * could not undo a schema that the plugin refuses to start with.
 */
function completeChanges(changes: unknown[]): void {
  const schemas = { ...contentTypeSchemas() };
  for (const change of changes) {
    if (isRecord(change) && change.action === 'delete') delete schemas[String(change.uid)];
    else if (isTypeEdit(change)) {
      completeEdit(change, schemas[change.uid]);
      schemas[change.uid] = schemaAfter(change);
    }
  }
  try {
    const guarded = guardDeclarations().filter(({ uid }) => uid in schemas);
    classifyTypes(schemas, guarded);
  } catch (error) {
    const { message } = error as Error;
    // The builder's screens do not show the message.
    host().log.error(`[tenancy] The schema was not saved. ${message}`);
    throw refusal('INVALID_INPUT', message);
  }
}

const saveSchema: RouteRule = async (ctx, next) => {
  const changes: unknown = bodyOf(ctx).data?.contentTypes;
  if (Array.isArray(changes)) completeChanges(changes);
  return next();
};

/** The builder's older routes take one whole type, with its attributes by name. */
const saveOneType: RouteRule = async (ctx, next) => {
  const { contentType: type } = bodyOf(ctx);
  if (!isRecord(type) || !isRecord(type.attributes)) return next();
  const uid: string = ctx.params.uid ?? `api::${type.singularName}.${type.singularName}`;
  const sent = type.attributes as Record<string, AttributeSchema | undefined>;
  const names = Object.keys({ ...sent, ...contentTypeSchemas()[uid]?.attributes });
  const edit: TypeEdit = {
    ...type,
    uid,
    attributes: names.map((name) => ({ action: 'update', name, properties: sent[name] })),
  };
  completeChanges([edit]);
  const { pluginOptions, attributes } = schemaAfter(edit);
  Object.assign(type, { pluginOptions, attributes });
  return next();
};

export const schemaRouteRules: AdminRouteRule[] = [
  { routes: ['content-type-builder::schema.updateSchema'], rule: saveSchema },
  {
    routes: ['createContentType', 'updateContentType'].map(
      (action) => `content-type-builder::content-types.${action}`
    ),
    rule: saveOneType,
    optional: true,
  },
];
