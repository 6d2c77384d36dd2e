import { relative } from 'node:path';

import { type DatabaseAddress, variablesFor } from '../../common/database-url';
import type { DetachReport } from '../../types/detach';
import { describeInventory, describeLostLinks, section } from '../common/organization';

const NEW = '<a new random value>';
const SAME = '<as in this app>';

/** The environment variables for the new app. Secrets appear only as placeholders. */
export const settingsFor = (to: DatabaseAddress): Record<string, string> => ({
  // The path must be relative, because Strapi's default config appends it to the app's folder.
  ...variablesFor(to.client === 'sqlite' ? { ...to, url: relative(process.cwd(), to.url) } : to),
  ...{ JWT_SECRET: NEW, ADMIN_JWT_SECRET: NEW, APP_KEYS: NEW },
  // These must stay the same, because stored API tokens are hashed and encrypted with them.
  ...{ API_TOKEN_SALT: SAME, ENCRYPTION_KEY: SAME },
});

function aboutFiles({ hasLocalFiles, copiedFilesTo }: DetachReport): string {
  if (copiedFilesTo) return `Its public/uploads must be ${copiedFilesTo}.`;
  return hasLocalFiles
    ? 'It serves the files in this app’s public/uploads, so it needs that folder.'
    : 'It serves the files in this app’s storage, so it needs the same upload provider.';
}

function nextSteps(report: DetachReport, { client }: DatabaseAddress): string[] {
  const { organization, address, state, hasRowSecurity } = report;
  const purge = `Once the new app serves well, delete the old rows: npx strapi-tenancy purge ${organization.slug} --confirm ${organization.slug}`;
  return [
    ...(client === 'sqlite'
      ? ['The file’s path is from the app’s folder. Where it finds none, Strapi starts empty.']
      : []),
    aboutFiles(report),
    ...(hasRowSecurity && client !== 'postgres' ? ['Switch "rowSecurity" off for it.'] : []),
    ...(state === 'active'
      ? []
      : [`The organization is in the state "${state}" there, as it was here.`]),
    'Staff who are not its members stay behind. Create an account there with: npx strapi admin:create-user',
    address
      ? `This app sends the organization’s requests to ${address}.\n${purge}`
      : 'The organization takes no writes here. Start the new app, then run this command again with --address <its URL>.',
  ];
}

const lines = (items: string[]): string[][] => items.map((item) => [item]);

export function describeDetachment(report: DetachReport, to: DatabaseAddress): string {
  const { dryRun, copiedBefore, accounts, tokens, rows, roundedDecimals, left } = report;
  const verb = copiedBefore ? 'An earlier run copied' : dryRun ? 'Would copy' : 'Copied';
  const found = [
    describeInventory(verb, report),
    section('With it', [
      ['accounts', accounts],
      ['API tokens', tokens],
      ...Object.entries(report.sharedRows),
    ]),
    describeLostLinks(report.lostLinks),
    section('Files that the storage does not have', lines(report.missingFiles)),
    section('Left behind, unless --with names them or their plugin', lines(left.types)),
    section(
      'Settings left behind, unless --with names their plugin or strapi::core-store',
      lines(left.settings)
    ),
    section(
      'Tables and columns outside the schemas, whose data is left behind',
      lines(left.tables)
    ),
    roundedDecimals > 0
      ? `\nDecimals that the new database rounded to two places: ${roundedDecimals}`
      : '',
    section(
      'Changed here since the copy, and so not in the new database',
      lines(report.changedSince)
    ),
  ].join('');
  if (dryRun) return found;
  const settings = Object.entries(settingsFor(to)).map(([name, value]) => `  ${name}=${value}`);
  return [
    `${found}\nCompared ${rows} rows on both sides.\n`,
    `Serve it with the same code, and these settings:\n${settings.join('\n')}\n`,
    ...nextSteps(report, to),
  ].join('\n');
}
