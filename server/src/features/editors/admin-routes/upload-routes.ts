import { FILE } from '../../../common/uids';
import { bodyOf } from '../../../strapi/app/request';
import type { RouteHook } from '../../../strapi/hooks/admin-routes';
import { vetUpload } from '../../media/uploads/uploads';
import { ownedType } from '../../../core/plan/registry';

/** Strapi answers 200 and downloads each URL before it tries to store one, so a refusal has to come first. */
export const urlUploadRouteHook: RouteHook = {
  routes: ['upload::admin-upload.uploadFromUrls'],
  optional: true,
  async rule(ctx, next) {
    if (ownedType(FILE)) await vetUpload(bodyOf(ctx).folderId, undefined);
    return next();
  },
};
