import type { AddressConflict, ImportInput, TypeChanges, UnmatchedPerson } from '../../types';
import { type CommandDefinition, withApp } from '../common/command';
import { describeInventory, describeLostLinks, section } from '../common/organization';

const personRow = ({ email, kind, memberships, unproved }: UnmatchedPerson): string[] => [
  email,
  kind,
  memberships.map(({ role, userGroup }) => `${role} of ${userGroup}`).join(', '),
  unproved ? 'an account has this address, but nobody proved it: see --trust-addresses' : '',
];

const conflictRow = ({ email, kind, account, heldBy }: AddressConflict): string[] => [
  email,
  kind,
  `matched to ${account.email ?? account.documentId}, and not to ${heldBy.join(', ')}`,
];

const OUTCOMES = ['added', 'changed', 'removed', 'unchanged', 'kept', 'skipped'] as const;

const changeRows = (changes: Record<string, TypeChanges>): Array<Array<string | number>> => [
  ['', ...OUTCOMES],
  ...Object.entries(changes).map(([uid, counts]) => [uid, ...OUTCOMES.map((key) => counts[key])]),
];

type Options = Omit<ImportInput, 'file' | 'members'> & { withoutMembers?: boolean };

export const importCommand: CommandDefinition<Options> = {
  name: 'import',
  description: 'load an organization from an archive',
  changesData: true,
  configure: (command) =>
    command
      .argument('<file>', 'an archive that export wrote')
      .option('--replace', 'swap the entries and files of the organization that is here')
      .option('--copy', 'make a second organization, with new documentIds and no domains')
      .option('--without-members', 'add no members, and turn its webhooks off')
      .option('--name <name>', 'the name to give it')
      .option('--slug <slug>', 'the slug to give it')
      .option('--allow-additions', 'accept attributes that only this app’s schema has')
      .option('--trust-addresses', 'also match people to accounts whose address nobody proved'),

  async run({ args: [file], options, onProgress }) {
    const { copy, withoutMembers, name, slug, allowAdditions, trustAddresses, dryRun } = options;
    const result = await withApp(({ service }) =>
      service('transfer').import({
        file,
        copy,
        replace: options.replace,
        members: !withoutMembers,
        name,
        slug,
        allowAdditions,
        trustAddresses,
        dryRun,
        onProgress,
      })
    );
    const domains = result.skippedDomains.map((hostname) => [hostname]);
    const locales = result.unknownLocales.map((locale) => [JSON.stringify(locale)]);
    const text = [
      result.changes
        ? section(
            `${dryRun ? 'Would replace' : 'Replaced'} the content of ${result.organization.slug}`,
            changeRows(result.changes)
          ).trimStart()
        : describeInventory(dryRun ? 'Would import' : 'Imported', result),
      section('People without a matching account', result.unmatched.map(personRow)),
      section('Addresses that are another account’s by now', result.conflicts.map(conflictRow)),
      section('Locales of entries that this app does not have', locales),
      describeLostLinks(result.lostLinks),
      section('Domains left out', domains),
    ];
    return { result, text: text.join('') };
  },
};
