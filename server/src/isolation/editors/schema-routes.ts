import { resolveOwnedTypes } from '../../domain/owned-types';
import { completeEdit, isTypeEdit, schemaAfter } from '../../domain/schema-edits';
import { bodyOf, type RouteHook, type RouteRule } from '../../platform/admin-routes';
import { refusal } from '../../platform/errors';
import { contentTypeSchemas, host } from '../../platform/host';
import { scopedDeclarations } from '../declarations';
import { guardDeclarations } from '../guards';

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
    resolveOwnedTypes(schemas, [...scopedDeclarations(schemas), ...guarded]);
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
