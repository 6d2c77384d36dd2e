import { patch } from './patch';
import { part } from './places';

/** Strapi's own scheduled jobs that read or write content. */
const JOBS = /^(publishRelease_|uploadWeekly$)/;

export function hookOwnJobs(around: (job: () => unknown) => Promise<unknown>): void {
  const surrounded = (job: any): object => ({
    ...job,
    task: (...args: unknown[]) => around(() => job.task(...args)),
  });
  patch(part('cron'), 'add', (original, jobs = {}) => {
    const own = Object.keys(jobs).filter((name) => JOBS.test(name) && jobs[name]?.task);
    return original({
      ...jobs,
      ...Object.fromEntries(own.map((name) => [name, surrounded(jobs[name])])),
    });
  });
}

/** Whether this process is `strapi export`, `import` or `transfer`, which move the whole app. */
export const isDataTransfer = (): boolean =>
  /\bstrapi(\.js)?$/.test(process.argv[1] ?? '') &&
  ['export', 'import', 'transfer'].includes(process.argv[2]);
