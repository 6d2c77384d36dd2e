import type { ScopedTypeOptions, TypeSchema } from '../../../common/schemas';
import { isMedia, PLUGIN_ID } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import type { AdminRouteRule, RouteRule } from '../../../strapi/patches/admin-routes';

function asScoped(schema: TypeSchema): TypeSchema {
  const type = scopedType(schema.uid);
  if (!type || isMedia(type.uid)) return schema;
  const attribute = type.path.slice(0, -1).join('.') || undefined;
  const options = {
    ...(schema.pluginOptions?.[PLUGIN_ID] as ScopedTypeOptions | undefined),
    scoped: true,
    attribute,
    level: type.level,
    ...(type.public && { public: true }),
  };
  return { ...schema, pluginOptions: { ...schema.pluginOptions, [PLUGIN_ID]: options } };
}

/**
 * The admin panel reads from these schemas which types get the owning group's column, filters and
 * side panel.
 */
const presentAsScoped: RouteRule = async (ctx, next) => {
  await next();
  const { data } = ctx.body as { data: { contentTypes: TypeSchema[] } };
  data.contentTypes = data.contentTypes.map(asScoped);
};

export const panelSchemasRouteRule: AdminRouteRule = {
  routes: ['content-manager::init.getInitData'],
  rule: presentAsScoped,
};
