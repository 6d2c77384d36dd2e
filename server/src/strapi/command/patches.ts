import type { Core } from '@strapi/strapi';

import { mayBeBypassed, missedBy, patchesOf } from '../host/patches';

export { probeWrites } from '../self-test/writes';

/** The patches that other code has replaced, and that have not been called since. */
export const unconfirmedPatches = (strapi: Core.Strapi): string[] =>
  patchesOf(strapi)
    .filter(mayBeBypassed)
    .map(({ name }) => name);

/** Runs `call`, and returns the name of this upload service method's patch if it was not called. */
export const missedUploadPatch = (
  strapi: Core.Strapi,
  method: string,
  call: () => Promise<unknown>
): Promise<string[]> =>
  missedBy(
    patchesOf(strapi).filter(({ name }) => name.endsWith(`upload.upload.${method}`)),
    call
  );
