import type { Core } from '@strapi/strapi';

import { mayBeBypassed, missedBy, patchesOf } from '../host/patches';

export { probeWrites } from '../self-test/writes';

/** The patches that other code has replaced, and that no call has arrived at since. */
export const unconfirmedPatches = (strapi: Core.Strapi): string[] =>
  patchesOf(strapi)
    .filter(mayBeBypassed)
    .map(({ name }) => name);

/** Names the patch of this method of the upload service, unless `call` arrives at it. */
export const missedUploadPatch = (
  strapi: Core.Strapi,
  method: string,
  call: () => Promise<unknown>
): Promise<string[]> =>
  missedBy(
    patchesOf(strapi).filter(({ name }) => name.endsWith(`upload.upload.${method}`)),
    call
  );
