import { setting } from '../../config';
import type { TypeSchema } from '../../rules/schema/owned-types';
import { PLUGIN_ID } from '../../rules/uids';
import { callerOf } from '../../strapi/app/request';
import type { RouteHook, RouteRule } from '../../strapi/hooks/admin-routes';
import { afterAdminTokenCheck } from '../../strapi/hooks/admin-tokens';
import { afterAuthentication } from '../../strapi/hooks/authentication';
import { refreshEditorMark } from '../directory/editor-mark';
import { hasTenantEditors } from '../schema/registry';
import { scopedType } from './narrowing';

/** Another instance may have put the first admin account in a group since the last request. */
export function watchForEditors(): void {
  const refresh = async (): Promise<void> => {
    if (!hasTenantEditors()) await refreshEditorMark();
  };
  afterAdminTokenCheck(refresh);
  afterAuthentication(async (request) => {
    if (callerOf(request).kind === 'adminUser') await refresh();
  });
}

function asScoped(schema: TypeSchema): TypeSchema {
  const type = scopedType(schema.uid);
  if (!type || (type.scoped && !setting('types')[type.uid]?.scoped)) return schema;
  const attribute = type.path.slice(0, -1).join('.') || undefined;
  const options = {
    scoped: true,
    attribute,
    level: type.level,
    ...(type.public && { public: true }),
  };
  return { ...schema, pluginOptions: { ...schema.pluginOptions, [PLUGIN_ID]: options } };
}

/** The panel reads from these schemas which types get an owner column, filters and panel. */
const presentAsScoped: RouteRule = async (ctx, next) => {
  await next();
  const { data } = ctx.body as { data: { contentTypes: TypeSchema[] } };
  data.contentTypes = data.contentTypes.map(asScoped);
};

export const guardedTypesRouteHook: RouteHook = {
  routes: ['content-manager::init.getInitData'],
  rule: presentAsScoped,
};
