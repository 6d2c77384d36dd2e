import type { Statement } from '../../strapi/hooks/query-hooks';
import type { RelationWrite } from '../../strapi/hooks/entity-manager';
import { extensionPoint } from '../../strapi/host/extension-point';
import type { LinkChange } from './link-targets';

/** What a step leaves to do once Strapi has written, given Strapi's result. */
export type Afterwards = ((result: unknown) => Promise<unknown>) | undefined;

/**
 * The places where a feature joins a write. Each step runs in the write's transaction before Strapi
 * writes, and what it returns runs afterwards. Either refuses the write by throwing.
 */
export interface WriteSteps {
  /** An insert, update or delete of a watched type. */
  statement?(statement: Statement): Promise<Afterwards> | undefined;
  /** The relations of one row. `changes` leaves out the relation that decides the owning group. */
  relations?(write: RelationWrite, changes: LinkChange[]): Promise<Afterwards> | undefined;
}

export const writeSteps = extensionPoint<WriteSteps>();

/** Runs one step of every feature, and returns a function that runs all that they left to do. */
export async function runSteps(
  step: (steps: WriteSteps) => Promise<Afterwards> | undefined
): Promise<(result?: unknown) => Promise<void>> {
  const tasks: Afterwards[] = [];
  for (const steps of writeSteps.all()) tasks.push(await step(steps));
  return async (result) => {
    for (const task of tasks) await task?.(result);
  };
}
