import { ADMIN_USER, FILE, FOLDER, LOCALE, USER } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import { isStrapisType } from '../../../strapi/app/packages';
import { schemaOf } from '../../../strapi/host/host';
import type { AdminRouteRule, RouteRule } from '../../../strapi/patches/admin-routes';
import { isTenantEditor, staffOnly } from '../caller/narrowing';

/** Those of Strapi's own types that are scoped, or hold nothing of a tenant's. */
const OPEN = [
  ...[ADMIN_USER, USER, FILE, FOLDER, LOCALE],
  'plugin::users-permissions.role',
  'plugin::review-workflows.workflow',
  'plugin::review-workflows.workflow-stage',
];

const isInternal = (uid: string | undefined): uid is string =>
  uid !== undefined && isStrapisType(uid) && !OPEN.includes(uid) && !scopedType(uid);

/** A role can be allowed to read any type here, tokens, sessions and the audit log among them. */
const noInternalTypes: RouteRule = async ({ params: { model, targetField } }, next) => {
  const target = isStrapisType(model)
    ? schemaOf(model)?.attributes[targetField]?.target
    : undefined;
  const internal = [model, target].find(isInternal);
  if (internal && (await isTenantEditor())) throw staffOnly(`open ${internal}`);
  return next();
};

export const internalTypesRouteHooks: AdminRouteRule[] = [
  {
    routes: ['collection-types', 'single-types', 'relations'].map(
      (name) => `content-manager::${name}.*`
    ),
    rule: noInternalTypes,
  },
  { routes: ['i18n::content-types.getFillFromLocaleData'], rule: noInternalTypes, optional: true },
];
