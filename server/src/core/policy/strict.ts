import { setting } from '../../config';
import { refusal } from '../../strapi/host/errors';
import { hookCronTasks, isDataTransfer } from '../../strapi/hooks/own-jobs';
import { ownedType } from '../plan/registry';
import { hasNoCaller, runUnscoped } from '../context/scope';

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
  hookCronTasks((name, task) =>
    prefixes.some((prefix) => name.startsWith(prefix))
      ? (...args) => runUnscoped(() => task(...args))
      : task
  );
}
