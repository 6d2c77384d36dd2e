import { USER } from '../../common/uids';
import type { SetupReport } from '../../types';
import type { Choices } from './questions';
import type { Survey, SurveyedType } from './survey';

const aboutNames = (names: string[], text: string): string[] =>
  names.length > 0 ? [`${names.join(', ')}: ${text}`] : [];

const about = (types: SurveyedType[], text: string): string[] =>
  aboutNames(
    types.map(({ name }) => name),
    text
  );

const hasDrafts = ({ schema }: SurveyedType): boolean => schema.options?.draftAndPublish === true;

const leadsToPeople = ({ schema }: SurveyedType): boolean =>
  Object.values(schema.attributes).some(({ target }) => target === USER);

function typeWarnings({ scoped, shared, public: open, submissions, users }: Choices): string[] {
  return [
    ...about(
      scoped.filter((type) => type.visitorsRead && !open.includes(type)),
      'visitors read this today, and will get 403.'
    ),
    ...about(
      scoped.filter((type) => type.visitorsCreate && !submissions.includes(type)),
      'visitors create entries today, and will get 403.'
    ),
    ...about(
      scoped.filter(({ visitorsChange }) => visitorsChange),
      'visitors change or delete entries today, and will get 403.'
    ),
    ...about(submissions.filter(hasDrafts), 'what visitors send will be saved as a draft.'),
    ...about(shared, 'stays shared. Each tenant can read and change what the others put there.'),
    ...about(
      scoped.filter(({ uid }) => uid.startsWith('plugin::')),
      'the plugin’s own routes and settings may need changes too. See "Other plugins" in the manual.'
    ),
    ...about(
      scoped.filter(leadsToPeople),
      'if a hook creates one when someone registers, registering will fail until that hook uses runAs.'
    ),
    ...about(open.filter(leadsToPeople), 'visitors will no longer get its relations to users.'),
    ...about(
      scoped.filter(({ usersHaveAccess }) => usersHaveAccess),
      `${users === 'none' ? 'registered users' : 'users who register from now on'} get no more access than visitors have, until they join a group.`
    ),
  ];
}

function previewWarnings({ hasPreview }: Survey, { scoped }: Choices): string[] {
  const which = hasPreview ? 'The preview handler in config/admin' : 'A preview handler';
  return about(
    scoped.filter((type) => hasDrafts(type) && (hasPreview || type.visitorsRead)),
    `visitors will get no drafts, even with status=draft. ${which} has to return previewUrlOfEntry(…), and must not give every customer the same URL or secret. See "Previews" in the manual.`
  );
}

const fileWarnings = ({ media }: Choices): string[] =>
  media !== false
    ? [
        'A new file’s plain URL answers 403 until a public entry uses the file. Use the signed URL that the API gives.',
      ]
    : [];

const bindingWarnings = ({ tokens, webhooks }: SetupReport): string[] => [
  ...(tokens > 0
    ? [
        'An API token cannot create or change accounts unless you make it platform-wide. A read-only token gets no email addresses.',
      ]
    : []),
  ...(webhooks > 0
    ? [
        'A webhook does not hear of users who are in no group. For those, add a second, platform-wide webhook.',
      ]
    : []),
];

const SCOPE_IT = 'runAs(…) for one tenant, or in runUnscoped(…) for all';

const cronWarnings = ({ cronTasks: { configured, added } }: Survey): string[] => [
  ...aboutNames(
    configured,
    `these cron tasks of the app will fail with SCOPE_REQUIRED if they use a scoped type or a file. Put their work in ${SCOPE_IT}.`
  ),
  ...aboutNames(
    added,
    `these cron tasks, which are added at start-up, will fail with SCOPE_REQUIRED if they use a scoped type or a file. List another plugin’s in the option "platformJobs". Put the work of your own in ${SCOPE_IT}.`
  ),
];

/** How the app will answer differently, given these choices. */
export const warningsFor = (app: Survey, choices: Choices, setup: SetupReport): string[] => [
  ...(app.config.defaultOrganization
    ? []
    : [
        'A visitor who names no organization gets this one’s public entries, because of the option "defaultOrganization".',
      ]),
  ...typeWarnings(choices),
  ...previewWarnings(app, choices),
  ...fileWarnings(choices),
  ...bindingWarnings(setup),
  ...cronWarnings(app),
];
