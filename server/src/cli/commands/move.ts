import { type CommandDefinition, withApp } from '../common/command';
import {
  addDestinationOptions,
  destinationOf,
  type DestinationOptions,
} from '../common/destination';
import { counts } from '../common/output';

export const move: CommandDefinition<DestinationOptions> = {
  name: 'move',
  description: 'take entries, with their dependants and files, to another group or organization',
  changesData: true,
  configure: (command) =>
    addDestinationOptions(command)
      .argument('<contentType>', 'a uid, such as api::project.project')
      .argument('<documentIds...>', 'the entries, which move together or not at all'),

  async run({ args: [contentType, ...documentId], options }) {
    const input = { ...destinationOf(options), contentType, documentId, dryRun: options.dryRun };
    const result = await withApp(({ service }) => service('ownership').move(input));
    return { result, text: counts(options.dryRun ? 'Would move' : 'Moved', result.moved) };
  },
};
