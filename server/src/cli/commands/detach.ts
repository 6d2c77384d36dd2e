import { resolve } from 'node:path';

import { type DatabaseAddress, parseDatabaseUrl } from '../../common/database-url';
import { PLUGIN_ID } from '../../common/uids';
import type { DetachService } from '../../types/detach';
import { type CommandDefinition, withApp } from '../common/command';
import { ORGANIZATION_HELP, organizationNamed } from '../common/organization';
import { prepare } from '../detach/prepare';
import { describeDetachment, settingsFor } from '../detach/report';

const VARIABLE = 'TENANCY_DETACH_URL';

interface Options {
  to?: string;
  schema?: string;
  address?: string;
  files?: string;
  with?: string[];
  runMigrations?: boolean;
}

function databaseOf({ to = process.env[VARIABLE], schema }: Options): DatabaseAddress {
  if (!to) throw new Error(`Give the new database’s URL with --to, or in ${VARIABLE}.`);
  const parsed = parseDatabaseUrl(to, schema);
  if (typeof parsed === 'string') throw new Error(parsed);
  return parsed.client === 'sqlite' ? { ...parsed, url: resolve(parsed.url) } : parsed;
}

function publicUrlOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname)
    return url.href.replace(/\/+$/, '');
  throw new Error(
    '--address takes the new app’s public URL, such as https://cms.acme.org, without credentials or a query.'
  );
}

export const detach: CommandDefinition<Options> = {
  name: 'detach',
  description: 'copy one organization into a database or schema of its own',
  changesData: true,
  configure: (command) =>
    command
      .argument('<organization>', ORGANIZATION_HELP)
      .option('--to <url>', `postgres://…, mysql://… or sqlite:path (default: $${VARIABLE})`)
      .option('--schema <name>', 'a PostgreSQL schema in that database, which is created')
      .option('--address <url>', 'of the new app, to answer the organization’s requests with')
      .option('--files <folder>', 'copy the local provider’s files into the new app’s uploads')
      .option('--with <names>', 'other plugins or their shared types, with commas', (names) =>
        names.split(',')
      )
      .option(
        '--run-migrations',
        'run the app’s migrations on the empty database, for their tables'
      ),

  async run({ args: [identifier], options, onProgress }) {
    const address = options.address === undefined ? undefined : publicUrlOf(options.address);
    const { report, to } = await withApp(async (app) => {
      // This runs after the app has loaded, so that the URL can come from its .env file.
      const database = databaseOf(options);
      const service = app.strapi.plugin(PLUGIN_ID).service('detachment') as DetachService;
      const outcome = await service.run({
        organization: await organizationNamed(app, identifier),
        to: database,
        prepare: () => prepare({ to: database, runMigrations: options.runMigrations === true }),
        address,
        files: options.files && resolve(options.files),
        also: options.with ?? [],
        dryRun: options.dryRun,
        onProgress,
      });
      return { report: outcome, to: database };
    });
    return {
      result: { ...report, settings: settingsFor(to) },
      text: describeDetachment(report, to),
    };
  },
};
