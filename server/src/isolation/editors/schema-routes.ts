import { completeEdit, isTypeEdit, schemaAfter } from '../../rules/schema/schema-edits';
import { refusal } from '../../strapi/app/errors';
import { contentTypeSchemas, host } from '../../strapi/app/host';
import { bodyOf } from '../../strapi/app/request';
import type { RouteHook, RouteRule } from '../../strapi/hooks/admin-routes';
import { guardDeclarations } from '../guards';
import { classifyTypes } from '../schema/declarations';

/** The builder restarts the app, and could not undo a schema that the plugin refuses to start with. */
const saveOwnedTypes: RouteRule = async (ctx, next) => {
  const changes: unknown = bodyOf(ctx).data?.contentTypes;
  if (!Array.isArray(changes)) return next();
  const schemas = { ...contentTypeSchemas() };
  for (const change of changes) {
    if (change?.action === 'delete') delete schemas[change.uid];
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
  return next();
};

export const schemaRouteHook: RouteHook = {
  routes: ['content-type-builder::schema.updateSchema'],
  rule: saveOwnedTypes,
};
