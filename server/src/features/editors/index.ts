import { ORGANIZATION } from '../../common/uids';
import type { Feature } from '../../core/api/feature';
import { host } from '../../strapi/host/host';
import { assertRuleRoutesExist } from '../../strapi/patches/admin-routes';
import { editor } from './api/controller';
import { editorRoutes } from './api/routes';
import { roleNotices } from './audit';
import { installEditors } from './install';
import { panelRefusals } from './panel-refusals';
import {
  flushSavedPermissions,
  keepPermissionsSaved,
  restorePermissions,
} from './saved-permissions';

export const editorsFeature: Feature = {
  controllers: { editor },
  notices: roleNotices,
  routes: { admin: editorRoutes },
  register: () => void host().server.use(panelRefusals),
  install: installEditors,
  async afterSync({ last }) {
    if (!last.contentTypes?.[ORGANIZATION]) await restorePermissions();
  },
  bootstrap: async () => assertRuleRoutesExist(),
  started: keepPermissionsSaved,
  destroy: flushSavedPermissions,
};
