import { FOLDER } from '../../common/uids';
import type { Adoption } from '../../types';
import { type App, type CommandDefinition, withApp } from '../common/command';
import {
  addDestinationOptions,
  destinationOf,
  type DestinationOptions,
} from '../common/destination';
import { counts, table } from '../common/output';

/**
 * The types that link to a group directly. Dependants follow their parents, and folders follow
 * their files.
 */
async function everyType({ service }: App): Promise<string[]> {
  const types = await service('audit').ownedTypes();
  return types.filter(({ uid, path }) => path.length === 1 && uid !== FOLDER).map(({ uid }) => uid);
}

export const adopt: CommandDefinition<DestinationOptions & { all?: boolean }> = {
  name: 'adopt',
  description: 'give ownerless entries and media to a group',
  changesData: true,
  configure: (command) =>
    addDestinationOptions(command)
      .argument('[contentTypes...]', 'uids, such as api::project.project or plugin::upload.file')
      .option('--all', 'every owned type'),

  async run({ args, options, onProgress }) {
    const { all = false, dryRun } = options;
    const destination = destinationOf(options);
    if (all === args.length > 0) throw new Error('Give either content types or --all.');

    const result: Adoption = { moved: {}, skipped: [] };
    await withApp(async (app) => {
      for (const contentType of all ? await everyType(app) : args) {
        const { moved, skipped } = await app
          .service('ownership')
          .adopt({ ...destination, contentType, dryRun, onProgress });
        Object.assign(result.moved, moved);
        result.skipped = result.skipped.concat(skipped);
      }
    });
    const skipped = table(
      result.skipped.map((entry) => ['', entry.contentType, entry.documentId, entry.message])
    );
    const text = counts(dryRun ? 'Would adopt' : 'Adopted', result.moved);
    return {
      result,
      text: skipped ? `${text}\nLeft ownerless:\n${skipped}` : text,
      failed: skipped !== '',
    };
  },
};
