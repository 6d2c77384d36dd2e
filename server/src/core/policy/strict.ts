import { setting } from '../../config';
import { refusal } from '../../strapi/host/errors';
import { isDataTransfer, patchCronTasks } from '../../strapi/patches/own-jobs';
import { bypass } from '../context/bypass';
import { currentScope, hasNoCaller } from '../context/scope';
import { isGoverned } from '../plan/models';
import { scopedType } from '../plan/registry';

let strict = false;

/** Migrations and `bootstrap` run unscoped, so the option `strict` takes effect only after them. */
export function noteStarted(started: boolean): void {
  strict = started && setting('strict') && !isDataTransfer();
}

export const needsScope = (): boolean => strict && hasNoCaller();

export function assertHasScope(uid: string): void {
  // The lost caller may be a tenant, so this code must not run unscoped, even with `strict` off.
  if (currentScope().isLost && isGoverned(uid)) {
    throw refusal(
      'SCOPE_REQUIRED',
      `A database connection called this code, as it does the listeners of a knex stream. It has no caller, so it cannot use ${uid}. ` +
        'Read the stream with "for await", or wrap the listener in AsyncResource.bind(…) of node:async_hooks.'
    );
  }
  if (!needsScope() || !scopedType(uid)) return;
  throw refusal(
    'SCOPE_REQUIRED',
    `This code has no caller, so it cannot use ${uid}. ` +
      "Put it in runAs(…) for one tenant, or in runUnscoped(…) for all: both are in strapi.plugin('multi-tenant').service('scope'). " +
      'For another plugin’s cron task, add its name to the option "platformJobs".'
  );
}

/** Strapi's own cron tasks that read or write content. */
const STRAPIS_JOBS = ['publishRelease_', 'uploadWeekly'];

/** The platform's cron tasks run unscoped. Any other runs in the scope that added it. */
export function scopeCronTasks(): void {
  const prefixes = [...STRAPIS_JOBS, ...setting('platformJobs')];
  patchCronTasks((name, task) =>
    prefixes.some((prefix) => name.startsWith(prefix))
      ? (...args) => bypass('platform job', () => task(...args))
      : task
  );
}
