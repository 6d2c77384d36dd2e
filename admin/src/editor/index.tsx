import type { StrapiApp } from '@strapi/strapi/admin';
import type { RouteObject } from 'react-router-dom';

import { PLUGIN_ID } from '../plugin-id';
import { ActivityPanel } from '../screens/activity/ActivityPanel';
import { message } from '../translations';
import {
  type BulkAction,
  type DocumentAction,
  onlyAllowedActions,
  onlyAllowedBulkActions,
} from './allowed-actions';
import { BulkMove } from './BulkMove';
import { EntryGate } from './EntryGate';
import { withoutOwnerField, withOwnerColumn, withOwnerFilters } from './layouts';
import { OwnerPanel } from './OwnerPanel';
import { withoutWithheld } from './ReadOnly';
import { loadTabChoice } from './tab-choice';
import { TenancySetting } from './TenancySetting';
import { sendTenantHeaders } from './tenant-headers';
import { TenantLayout } from './TenantLayout';

const gateEntries = (route: RouteObject): RouteObject =>
  route.path?.startsWith('content-manager') && route.children
    ? { ...route, children: [{ Component: EntryGate, children: route.children }] }
    : route;

/**
 * Strapi has no slot in its frame, so the bar is a layout route around all pages. It is added when
 * the router is created, because until then plugins look for the settings route at the top level.
 */
function surroundPages({ router }: StrapiApp): void {
  const createRouter = router.createRouter.bind(router);
  router.createRouter = (...args) => {
    router.addRoute((routes) => [{ Component: TenantLayout, children: routes.map(gateEntries) }]);
    return createRouter(...args);
  };
}

const FILTERS_HOOK = 'Admin/CM/pages/ListView/inject-in-filters';

export function registerEditor(app: StrapiApp): void {
  // An older Strapi lets no plugin add filters.
  if (FILTERS_HOOK in app.hooksDict) app.registerHook(FILTERS_HOOK, withOwnerFilters);
  app.addRBACMiddleware(withoutWithheld);
  loadTabChoice();
  sendTenantHeaders();
  surroundPages(app);
}

type Host = Pick<StrapiApp, 'getPlugin' | 'registerHook'>;

interface ContentManagerApis {
  addEditViewSidePanel(panels: Array<typeof OwnerPanel>): void;
  addDocumentAction(change: (actions: DocumentAction[]) => DocumentAction[]): void;
  addBulkAction(actions: Array<typeof BulkMove> | ((all: BulkAction[]) => BulkAction[])): void;
}

interface BuilderForms {
  components: { add(input: { id: string; component: typeof TenancySetting }): void };
  extendContentType(extension: { form: { advanced(): object[] } }): void;
}

export function bootstrapEditor(app: Host): void {
  const contentManager = app.getPlugin('content-manager').apis as unknown as ContentManagerApis;
  contentManager.addEditViewSidePanel([OwnerPanel, ActivityPanel]);
  contentManager.addBulkAction(onlyAllowedBulkActions);
  contentManager.addBulkAction([BulkMove]);
  contentManager.addDocumentAction(onlyAllowedActions);
  app.registerHook('Admin/CM/pages/EditView/mutate-edit-view-layout', withoutOwnerField);
  app.registerHook('Admin/CM/pages/ListView/inject-column-in-table', withOwnerColumn);

  const forms = app.getPlugin('content-type-builder')?.apis.forms as BuilderForms | undefined;
  const type = 'tenancySetting';
  const name = `pluginOptions.${PLUGIN_ID}`;
  forms?.components.add({ id: type, component: TenancySetting });
  forms?.extendContentType({
    form: { advanced: () => [{ name, type, size: 12, intlLabel: message('builder.scoped') }] },
  });
}
