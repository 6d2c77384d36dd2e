import { ADMIN_USER, FILE, FOLDER, LOCALE, USER } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import { isStrapisType } from '../../../strapi/app/packages';
import { schemaOf } from '../../../strapi/host/host';
import type { AdminRouteRule, RouteRule } from '../../../strapi/patches/admin-routes';
import { isTenantEditor, staffOnly } from '../caller/narrowing';

/** Strapi's own types that are scoped, or that contain no tenant's data. */
const OPEN = [
  ...[ADMIN_USER, USER, FILE, FOLDER, LOCALE],
  'plugin::users-permissions.role',
  'plugin::review-workflows.workflow',
  'plugin::review-workflows.workflow-stage',
];

const isInternal = (uid: string | undefined): uid is string =>
  uid !== undefined && isStrapisType(uid) && !OPEN.includes(uid) && !scopedType(uid);

/**
 * An admin role can be given permission to read any type here, including tokens, sessions and the
 * audit log.
 */
const noInternalTypes: RouteRule = async ({ params: { model, targetField } }, next) => {
  const target = isStrapisType(model)
    ? schemaOf(model)?.attributes[targetField]?.target
    : undefined;
  const internal = [model, target].find(isInternal);
  if (internal && (await isTenantEditor())) throw staffOnly(`open ${internal}`);
  return next();
};

export const internalTypesRouteRules: AdminRouteRule[] = [
  {
    routes: ['collection-types', 'single-types', 'relations'].map(
      (name) => `content-manager::${name}.*`
    ),
    rule: noInternalTypes,
  },
  { routes: ['i18n::content-types.getFillFromLocaleData'], rule: noInternalTypes, optional: true },
];
