import { type CommandDefinition, withApp } from '../common/command';

export const repair: CommandDefinition = {
  name: 'repair',
  description: 'derive the indexed owner of every entry again, after writes that bypassed Strapi',
  changesData: true,

  async run({ options: { dryRun }, onProgress }) {
    const result = await withApp(({ service }) =>
      service('ownership').repair({ dryRun, onProgress })
    );
    return { result, text: `${dryRun ? 'Would repair' : 'Repaired'} ${result.repaired} row(s).` };
  },
};
