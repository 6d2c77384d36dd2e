import type { Data } from '../../strapi/app/entries';
import type { Link } from '../../strapi/database/links';
import { extensionPoint } from '../../strapi/host/extension-point';
import type { RelationWrite, Statement } from '../../strapi/patches/calls';
import type { DocumentCall } from '../../strapi/patches/documents';
import type { Access } from '../context/access';
import type { Move } from '../ownership/derive';
import type { Parent } from '../ownership/relink';
import type { ScopedType } from '../plan/scoped-types';
import type { LinkChange, Target } from './link-targets';
import type { DocumentWrite, Write } from './state';

/** What a step leaves to do once Strapi has written, given Strapi's result. */
export type Afterwards = ((result: unknown) => Promise<unknown>) | undefined;

/**
 * The places where a feature joins a write, in the order of pipeline.ts. A step refuses the write by
 * throwing. All but the `around` steps run in the write's transaction, where no hook of the app's does.
 */
export interface WriteSteps {
  /** Wraps a write of the Document Service. */
  aroundDocument?(call: DocumentCall): Promise<unknown>;
  /** The document is locked, and the caller may write it. */
  document?(write: DocumentWrite, call: DocumentCall): Promise<Afterwards> | undefined;
  /** Wraps a write of `db.query` with the app's hooks, and so sees the parameters as they were sent. */
  aroundQuery?(write: Write, proceed: () => Promise<unknown>): Promise<unknown>;
  /** Sees the parameters as the app's hooks have left them. */
  query?(write: Write): Promise<Afterwards> | undefined;
  /** An insert, update or delete. */
  statement?(statement: Statement, write: Write): Promise<Afterwards> | undefined;
  /** A tenant's change to one relation of the row `id` is about to be checked. */
  beforeLinkCheck?(link: Link, id: number, write: Write): Promise<Afterwards> | undefined;
  /** A tenant links to these rows, which they may read. */
  addedLinks?(link: Link, added: Target[], write: Write): Promise<void> | undefined;
  /** The relations of one row. `changes` leaves out the relation that decides the owning group. */
  relations?(
    relations: RelationWrite,
    changes: LinkChange[],
    write: Write
  ): Promise<Afterwards> | undefined;
  /** These rows have just changed their owner. */
  moved?(moves: Move[]): Promise<void>;

  /** Whether a caller who belongs to no organization here may try to create an entry of this type. */
  takesFromStranger?(type: ScopedType, access: Access): boolean;
  /** The group of a new entry, where it is neither the one that the data `named` nor the caller's default. */
  groupOfNewEntry?(
    type: ScopedType,
    data: Data,
    named?: Parent | null
  ): Promise<Parent | null | undefined>;
  /** Whether a new entry may go under this parent although the caller has no role there. */
  takesWithoutRole?(type: ScopedType, parent: Parent, publishedAt: unknown): Promise<boolean>;
  /** Whether a tenant's new entry with this data may do without an owner. */
  mayBeOwnerless?(type: ScopedType, data: Data): boolean;
}

export const writeSteps = extensionPoint<WriteSteps>();

/** Runs one step of every feature, and returns a function that runs all that they left to do. */
export async function runSteps(
  step: (steps: WriteSteps) => Promise<Afterwards | void> | undefined
): Promise<(result?: unknown) => Promise<void>> {
  const tasks: Afterwards[] = [];
  for (const steps of writeSteps.all()) tasks.push((await step(steps)) ?? undefined);
  return async (result) => {
    for (const task of tasks) await task?.(result);
  };
}

/** The answer of the first feature that has one. */
export async function askSteps<Answer>(
  ask: (steps: WriteSteps) => Answer | Promise<Answer> | undefined
): Promise<Answer | undefined> {
  for (const steps of writeSteps.all()) {
    const answer = await ask(steps);
    if (answer) return answer;
  }
  return undefined;
}
