import { readFileSync } from 'node:fs';

import { Option } from 'commander';
import { z } from 'zod';

import { closeApp, createApp, loadApp } from '../../strapi/command/app';
import { type ScratchKind, useScratchDatabase } from '../../strapi/command/scratch';
import { serveLocally } from '../../strapi/command/surface';
import { cutOffProviders } from '../../strapi/hooks/scratch-providers';
import type { Progress } from '../../types';
import { type App, appOf, type CommandDefinition } from '../command';
import { table } from '../output';
import { operationsOn } from '../verify/operations';
import { probe, type Verdict } from '../verify/probe';
import { createWorld } from '../verify/world';

interface Check extends Verdict {
  contentType: string;
  operation: string;
}

const samplesFile = z.record(z.string(), z.record(z.string(), z.unknown()));

type Samples = z.output<typeof samplesFile>;

function readSamples(file: string | undefined): Samples {
  try {
    return file === undefined ? {} : samplesFile.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch (error) {
    const problem = error instanceof z.ZodError ? z.prettifyError(error) : (error as Error).message;
    throw new Error(
      `--samples takes a JSON file with an object of values for each uid. ${problem}`
    );
  }
}

async function runChecks(
  app: App,
  samples: Samples,
  onProgress: (progress: Progress) => void
): Promise<Check[]> {
  const types = await app.service('audit').ownedTypes();
  const world = await createWorld(app, samples);
  const origin = await serveLocally(app.strapi);
  const checks: Check[] = [];
  for (const type of types) {
    const operations = operationsOn(app.strapi, origin, type.uid, world.isSingle(type.uid));
    for (const [done, operation] of operations.entries()) {
      onProgress({ task: type.uid, done, total: operations.length });
      checks.push({
        contentType: type.uid,
        operation: operation.label,
        ...(await probe(world, type, operation)),
      });
    }
  }
  if (checks.length > 0) return checks;
  throw new Error(
    'There is nothing to verify: no owned type has a core route. Give a type a "userGroup" relation first.'
  );
}

export const verify: CommandDefinition<{ samples?: string; scratch?: ScratchKind }> = {
  name: 'verify',
  description: 'in a scratch database, try one tenant’s entries as another; fails on a leak',
  configure: (command) =>
    command
      .option('--samples <file>', 'JSON with values, by uid, that the schemas do not tell')
      .addOption(
        new Option(
          '--scratch <kind>',
          'a temporary file, or a temporary database on the app’s server (default: sqlite if it is installed)'
        ).choices(['sqlite', 'server'])
      ),

  async run({ options, onProgress }) {
    const samples = readSamples(options.samples);
    const strapi = await createApp();
    const drop = await useScratchDatabase(strapi, options.scratch);
    // Strapi's own handler would exit before the scratch database is gone.
    for (const signal of ['SIGINT', 'SIGTERM'])
      process.removeAllListeners(signal).once(signal, () => drop().finally(() => process.exit(1)));
    let checks: Check[];
    try {
      await loadApp(strapi, () => cutOffProviders(strapi));
      checks = await runChecks(appOf(strapi), samples, onProgress).finally(() => closeApp(strapi));
    } finally {
      await drop();
    }

    const faults = checks.filter(({ result }) => result === 'leak' || result === 'unproven');
    const rows = checks.map((check) => [
      check.contentType,
      check.operation,
      check.result,
      check.detail ?? '',
    ]);
    const summary = `${checks.length - faults.length} of ${checks.length} checks passed.`;
    return {
      result: { passed: faults.length === 0, checks },
      text: `${table([['Type', 'Operation', 'Result', ''], ...rows])}\n\n${summary}`,
      failed: faults.length > 0,
    };
  },
};
