import type { Core } from '@strapi/strapi';

import { wrap } from '../host/wrap';

const DONE = new Error('The tables are ready.');

/** Stops `start` after the schema sync, so that no `bootstrap` of a plugin or the app runs. */
export async function untilTablesAreReady(
  strapi: Core.Strapi,
  start: () => Promise<void>
): Promise<void> {
  wrap(strapi.server, 'initMiddlewares', () => Promise.reject(DONE));
  await start().catch((error: unknown) => (error === DONE ? undefined : Promise.reject(error)));
}
