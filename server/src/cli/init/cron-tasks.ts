import type { Core } from '@strapi/strapi';

/** Each task is listed by its name, or by its cron rule if it has no name. */
export interface CronTasks {
  /** In `config/server`. */
  configured: string[];
  /** Added at start-up, by another plugin or by the app's `bootstrap`. */
  added: string[];
}

/** Strapi's and the plugin's own tasks, which need no change. */
const STRAPIS_OWN = [
  ...['deleteExpiredAuditLogs', 'deleteHistoryDaily', 'onlineUpdate', 'publishRelease_'],
  ...['reviewWorkflowsWeekly', 'sendPingEvent', 'sendProjectInformation', 'uploadWeekly'],
  ...['aiMetadataJobsCleanup', 'tenancyPruneActivity'],
];

/**
 * The tasks that will run without a caller. Those in `config/server` are read from the config,
 * because Strapi does not schedule them in a CLI command.
 */
export function cronTasks(strapi: Core.Strapi, platformJobs: readonly string[] = []): CronTasks {
  const hasNoCaller = (name: string): boolean =>
    ![...STRAPIS_OWN, ...platformJobs].some((prefix) => name.startsWith(prefix));
  return {
    configured: Object.keys(strapi.config.get('server.cron.tasks') ?? {}).filter(hasNoCaller),
    added: strapi.cron.jobs.map(({ name, options }) => name ?? String(options)).filter(hasNoCaller),
  };
}
