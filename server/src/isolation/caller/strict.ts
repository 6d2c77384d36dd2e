import { setting } from '../../config';
import { refusal } from '../../strapi/app/errors';
import { isDataTransfer } from '../../strapi/hooks/own-jobs';
import { ownedType } from '../schema/registry';
import { hasNoCaller } from './scope';

let strict = false;

/** Migrations and `bootstrap` are the platform's, so the option takes effect only after them. */
export function noteStarted(started: boolean): void {
  strict = started && setting('strict') && !isDataTransfer();
}

export const needsScope = (): boolean => strict && hasNoCaller();

export function assertHasScope(uid: string): void {
  if (!needsScope() || !ownedType(uid)) return;
  throw refusal(
    'SCOPE_REQUIRED',
    `This code has no caller, and the option "strict" keeps it from ${uid}. ` +
      "Put it in runAs(…) for one tenant, or in runUnscoped(…) for all: both are in strapi.plugin('multi-tenant').service('scope')."
  );
}
