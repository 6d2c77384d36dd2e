import { type CommandDefinition, withApp } from '../command';
import { describeInventory, ORGANIZATION_HELP, organizationNamed, section } from '../organization';

export const purge: CommandDefinition<{ confirm?: string }> = {
  name: 'purge',
  description: 'delete an organization with all that it owns',
  changesData: true,
  configure: (command) =>
    command
      .argument('<organization>', ORGANIZATION_HELP)
      .option('--confirm <slug>', 'its slug once more, since there is no way back'),

  async run({ args: [naming], options: { confirm, dryRun }, onProgress }) {
    if (confirm === undefined && !dryRun)
      throw new Error(
        'Add --confirm <slug> to delete it for good, or --dry-run to see the counts.'
      );
    const result = await withApp(async (app) => {
      const organization = await organizationNamed(app, naming);
      return app.service('organization').purge({ organization, confirm, dryRun, onProgress });
    });
    const { sharedFiles, keptFiles, filesLeftInStorage } = result;
    const left = filesLeftInStorage.map((url) => [url]);
    const text = [
      describeInventory(dryRun ? 'Would delete' : 'Deleted', result),
      sharedFiles > 0 ? `\nFiles that it uses and does not own, which stay: ${sharedFiles}` : '',
      keptFiles > 0 ? `\nIts files that others use, which stay without an owner: ${keptFiles}` : '',
      section('Kept by a provider that this app no longer uses, so delete them there', left),
    ];
    return { result, text: text.join('') };
  },
};
