import { AsyncResource } from 'node:async_hooks';

import { patch } from './patch';
import { part } from './places';

type Task = (...args: unknown[]) => unknown;

/**
 * Replaces each cron task that is added with the result of `wrapped`. For a task without a name,
 * `name` is its cron rule.
 */
export function patchCronTasks(wrapped: (name: string, task: Task) => Task): void {
  patch(part('cron'), 'add', (original, jobs = {}) => {
    const entries = Object.entries<any>(jobs).map(([name, job]) => {
      // In older Strapi versions all tasks share one timer, and would run in the scope that added
      // the last.
      const inOwnScope = (task: Task): Task => AsyncResource.bind(wrapped(name, task));
      if (typeof job === 'function') return [name, inOwnScope(job.bind(jobs))];
      if (typeof job?.task !== 'function') return [name, job];
      return [name, { ...job, task: inOwnScope(job.task.bind(job)) }];
    });
    return original(Object.fromEntries(entries));
  });
}

/** Whether this process is `strapi export`, `import` or `transfer`, which move the whole app. */
export const isDataTransfer = (): boolean =>
  /\bstrapi(\.js)?$/.test(process.argv[1] ?? '') &&
  ['export', 'import', 'transfer'].includes(process.argv[2]);
