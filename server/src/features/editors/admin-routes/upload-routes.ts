import { FILE } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import { bodyOf } from '../../../strapi/app/request';
import type { AdminRouteRule } from '../../../strapi/patches/admin-routes';
import { authorizeUpload } from '../../media/uploads/uploads';

/**
 * Strapi sends status 200 and downloads each URL before it tries to store a file, so the upload
 * must be authorized first.
 */
export const urlUploadRouteRule: AdminRouteRule = {
  routes: ['upload::admin-upload.uploadFromUrls'],
  optional: true,
  async rule(ctx, next) {
    if (scopedType(FILE)) await authorizeUpload(bodyOf(ctx).folderId, undefined);
    return next();
  },
};
