import { type CommandDefinition, withApp } from '../common/command';
import {
  describeInventory,
  describeLostLinks,
  ORGANIZATION_HELP,
  organizationNamed,
  section,
} from '../common/organization';

export const exportCommand: CommandDefinition = {
  name: 'export',
  description: 'write one organization to an archive',
  changesData: true,
  configure: (command) =>
    command
      .argument('<organization>', ORGANIZATION_HELP)
      .argument('<file>', 'the archive to write, such as acme.tar.gz'),

  async run({ args: [identifier, file], options: { dryRun }, onProgress }) {
    const result = await withApp(async (app) => {
      const organization = await organizationNamed(app, identifier);
      return app.service('transfer').export({ organization, file, dryRun, onProgress });
    });
    const missing = result.missingFiles.map((name) => [name]);
    const text = [
      describeInventory(dryRun ? 'Would export' : 'Exported', result),
      describeLostLinks(result.lostLinks),
      section('Files that the storage does not have', missing),
      dryRun ? '' : `\nWrote ${result.bytes} bytes to ${result.file}.`,
    ];
    return { result, text: text.join('') };
  },
};
