import { SCREEN_ACTIONS } from '../../common/screen-actions';
import type { Feature } from '../../core/api/feature';
import { getService } from '../../core/api/get-service';
import { byId } from '../../core/api/operation';
import { inOrganization, ORGANIZATION_PATH, screenRoute } from '../../core/api/screens';
import type { RequestContext } from '../../strapi/app/request';
import { download } from './service';

const SIZE_HEADER = 'X-Estimated-Length';

async function sendArchive(ctx: RequestContext, organization: string): Promise<void> {
  const { stream, name, estimatedBytes } = await getService('transfer').download({ organization });
  // Once the headers are sent, Koa would leave the connection open, and the client waiting.
  stream.once('error', () => ctx.res.headersSent && ctx.res.destroy());
  ctx.attachment(name);
  ctx.set({
    'Cache-Control': 'no-store',
    // nginx would take the whole archive onto its own disk.
    'X-Accel-Buffering': 'no',
    [SIZE_HEADER]: String(estimatedBytes),
  });
  ctx.append('Access-Control-Expose-Headers', `Content-Disposition, ${SIZE_HEADER}`);
  ctx.body = stream;
}

export const downloadsFeature: Feature = {
  services: { transfer: { download } },
  controllers: {
    organization: { archive: (ctx: RequestContext) => sendArchive(ctx, ctx.params.id) },
  },
  routes: {
    contentApi: [
      { method: 'GET', path: '/organizations/:id/archive', handler: 'organization.archive' },
    ],
    admin: [
      screenRoute(
        'GET',
        `${ORGANIZATION_PATH}/archive`,
        [SCREEN_ACTIONS.manage],
        inOrganization((ctx) => sendArchive(ctx, ctx.params.organization))
      ),
    ],
  },
  operations: () => ({
    'organization.archive': {
      summary: 'Download an archive of all that an owner may read of the organization',
      path: byId,
      file: 'application/gzip',
    },
  }),
};
