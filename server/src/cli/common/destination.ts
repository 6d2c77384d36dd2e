import type { Command } from 'commander';

import type { Destination } from '../../types';

export interface DestinationOptions {
  group?: string;
  parent?: string;
}

export const addDestinationOptions = (command: Command): Command =>
  command
    .option('--group <documentId>', 'the user group to own them')
    .option(
      '--parent <documentId>',
      'for a type owned through "attribute": the entry to hang them on'
    );

export function destinationOf({ group, parent }: DestinationOptions): Destination {
  if (group !== undefined && parent === undefined) return { userGroup: group };
  if (parent !== undefined && group === undefined) return { parent };
  throw new Error('Give either --group or --parent.');
}
