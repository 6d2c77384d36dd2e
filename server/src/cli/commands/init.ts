import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

import { Option } from 'commander';
import { createPatch } from 'diff';

import type { AuditReport, SetupInput, SetupReport } from '../../types';
import {
  type App,
  type CommandDefinition,
  type Invocation,
  type Outcome,
  withApp,
} from '../common/command';
import { section } from '../common/organization';
import { counts } from '../common/output';
import { type FileEdit, type ManualEdit, planEdits } from '../init/edits';
import {
  type Answers,
  askerFor,
  choose,
  type Flags,
  unlessNone,
  USER_ROLES,
} from '../init/questions';
import { survey } from '../init/survey';
import { warningsFor } from '../init/warnings';
import { describeAudit } from './audit';

interface DataSteps {
  setup: SetupReport;
  audit?: AuditReport;
}

async function dataSteps({ service }: App, input: SetupInput): Promise<DataSteps> {
  const setup = await service('setup').run(input);
  const { dryRun, onProgress } = input;
  return { setup, audit: dryRun ? undefined : await service('audit').run({ onProgress }) };
}

const answersIn = ({ name, slug, siteUrl, owner, users }: Answers | Flags): Answers => ({
  name,
  slug,
  siteUrl: unlessNone(siteUrl),
  owner: unlessNone(owner),
  users: users as Answers['users'],
});

const flagsFor = ({ siteUrl, ...others }: Answers): string[] =>
  Object.entries({ ...others, 'site-url': siteUrl }).flatMap(([flag, value]) =>
    value ? `--${flag}=${value}` : []
  );

/** Runs the data steps in a new process, because Strapi reads the schemas only once per process. */
function dataStepsAfterEdits(answers: Answers): DataSteps {
  const { stdout } = spawnSync(
    process.execPath,
    [process.argv[1], 'init', '--data-only', '--json', ...flagsFor(answers)],
    {
      stdio: ['ignore', 'pipe', 'inherit'],
      encoding: 'utf8',
      maxBuffer: Infinity,
    }
  );
  const result = JSON.parse(stdout || '{}');
  if (result.setup) return result;
  throw new Error(
    'The files are edited, but the data steps failed, as told above. Mend that, and run init again.'
  );
}

const ABOUT_TOKENS =
  'Note: a bound API token cannot create or change accounts. Make one that has to platform-wide. A read-only token gets users without their email addresses, unless you give it the role "manager".';

const ABOUT_WEBHOOKS =
  'Note: a bound webhook does not hear when someone registers who is in no group. For that, add a second, platform-wide webhook.';

function describeSteps({ setup, audit }: DataSteps): string[] {
  const { organization, siteUrl, owner, editors, users, tokens, webhooks, moved, skipped } = setup;
  const verb = audit ? 'Created' : 'Would create';
  const heading = `${organization.created ? verb : 'Found'} the organization "${organization.name}" (${organization.slug}).`;
  const done = [
    organization.created
      ? ''
      : 'Running init again does not add members. Add them in the admin panel.',
    counts(audit ? 'Added to its group' : 'Would add to its group', {
      editors,
      users,
      'API tokens': tokens,
      webhooks,
    }),
    tokens > 0 ? ABOUT_TOKENS : '',
    webhooks > 0 ? ABOUT_WEBHOOKS : '',
    audit ? counts('Adopted', moved) : 'Would adopt every ownerless entry of the owned types.',
    section(
      'Left ownerless',
      skipped.map((entry) => [entry.contentType, entry.documentId, entry.message])
    ).trim(),
  ];
  const notDone =
    'The app has other organizations too, so no members were added and nothing was adopted. Use "strapi-tenancy adopt" and the admin panel.';
  const given = [siteUrl && `Its site is ${siteUrl}.`, owner && `Its owner is ${owner}.`];
  return [
    [heading, ...given].filter(Boolean).join(' '),
    ...(setup.sole ? done : [notDone]),
    audit ? describeAudit(audit) : '',
  ];
}

const hasFailed = ({ setup, audit }: DataSteps): boolean =>
  setup.skipped.length > 0 || Boolean(audit?.findings.length);

const diffOf = ({ path, before, after }: FileEdit): string =>
  createPatch(path, before, after).split('\n').slice(2).join('\n').trimEnd();

const describeManual = ({ path, todo }: ManualEdit): string =>
  `Edit ${path} yourself, and run init again. ${todo}`;

const paragraphs = (texts: string[]): string => texts.filter(Boolean).join('\n\n');

async function everything({ options }: Invocation<Flags>): Promise<Outcome> {
  const ask = askerFor(options);
  const { app, choices, planned } = await withApp(async (started) => {
    if (started.strapi.config.get('environment') === 'production')
      throw new Error(
        'In production, init edits no files. Run it in development, deploy the edits, and run "init --data-only" here.'
      );
    const app = await survey(started);
    const choices = await choose(app, options, ask);
    const planned = await dataSteps(started, { ...answersIn(choices), dryRun: true });
    return { app, choices, planned };
  });
  const slug = planned.setup.organization.slug as string;
  const { edits, manual } = planEdits(app, choices, slug);
  const warnings = warningsFor(app, choices);
  const notes = [...warnings.map((warning) => `Note: ${warning}`), ...manual.map(describeManual)];
  const plan = {
    edits: edits.map((edit) => ({ path: edit.path, diff: diffOf(edit) })),
    manual,
    warnings,
  };
  const planText = paragraphs([...edits.map(diffOf), ...describeSteps(planned), ...notes]);
  if (options.dryRun) return { result: { ...plan, ...planned }, text: planText };
  if (!/^y/i.test(await ask(`${planText}\n\nGo ahead? (yes, no)`, 'yes')))
    throw new Error('Nothing was changed.');

  for (const { path, after } of edits) writeFileSync(path, after);
  const steps = dataStepsAfterEdits({ ...answersIn(choices), slug });
  const next = `Commit the edits. On each other database, run "strapi-tenancy init --data-only --users ${choices.users} --name <name> --site-url <url> --owner <email>" with the new code, before that code serves requests.`;
  return {
    result: { ...plan, ...steps },
    text: paragraphs([
      section(
        'Edited',
        edits.map(({ path }) => [path])
      ).trim(),
      ...describeSteps(steps),
      ...notes,
      edits.length > 0 ? next : '',
    ]),
    failed: hasFailed(steps) || manual.length > 0,
  };
}

export const init: CommandDefinition<Flags> = {
  name: 'init',
  description: 'add tenancy to an existing app, with all that it holds as the first organization',
  changesData: true,
  configure: (command) =>
    command
      .option('--name <name>', 'of the first organization')
      .option('--slug <slug>', 'its slug (default: from the name)')
      .option('--site-url <url>', 'the URL of its site, such as https://www.example.com')
      .option('--owner <email>', 'the admin account or user who becomes its owner')
      .option(
        '--types <names>',
        'the types to scope, with commas between them, or none; the others get "scoped": false'
      )
      .option('--public <names>', 'those of them that visitors read, or none')
      .option('--submissions <names>', 'those of them in which visitors create entries, or none')
      .addOption(
        new Option('--media <answer>', 'no lets all tenants share one media library').choices([
          'yes',
          'no',
        ])
      )
      .addOption(
        new Option('--users <role>', 'the role of the existing registered users').choices(
          USER_ROLES
        )
      )
      .option('-y, --yes', 'ask nothing, and take the proposal where there is no flag')
      .addOption(
        new Option('--data-only', 'edit no file and ask nothing, as on production').conflicts([
          'types',
          'public',
          'submissions',
          'media',
        ])
      ),

  async run(invocation) {
    const { options, onProgress } = invocation;
    if (!options.dataOnly) return everything(invocation);
    const input = { ...answersIn(options), dryRun: options.dryRun, onProgress };
    const steps = await withApp((app) => dataSteps(app, input));
    return { result: steps, text: paragraphs(describeSteps(steps)), failed: hasFailed(steps) };
  },
};
