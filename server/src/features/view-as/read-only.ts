import { beforeStatements, changesData } from '../../strapi/database/changing-statements';
import { createStepSlot } from '../../strapi/host/context';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import { DOCUMENT_WRITES } from '../../strapi/patches/documents';

// A view refuses the writes that its sender asks for: a request that is not a read, and a write in
// the callback of `runAs`. What the app writes by itself on a read, as a page counter does, goes
// ahead. Refusing or dropping such a write could end the process, or lose the rows of other people
// that it has buffered.

export const viewOnly = (): Error =>
  refusal('VIEW_ONLY', 'Nothing can be changed while you view as a member. Stop viewing first.');

/** Set in the callback of `runAs`, but not in the lifecycle hooks and listeners that it causes. */
const readOnly = createStepSlot<true>();

export function assertWritesAllowed(): void {
  if (readOnly.get()) throw viewOnly();
}

function refuseChange({ sql }: { sql: string }): void {
  if (readOnly.get() && changesData(sql)) throw viewOnly();
}

/** Covers query builders and raw SQL too. An app that never calls this does not pay for that. */
export function withoutWrites<R>(fn: () => R | Promise<R>): Promise<R> {
  beforeStatements(refuseChange);
  // A knex query that `fn` returns is sent only when it is awaited.
  return readOnly.run(true, async () => await fn());
}

/** Call before the app adds its Document Service middlewares, so that this one surrounds them. */
export function letMiddlewaresOfReadsWrite(): void {
  host().documents.use(({ action }, next) =>
    readOnly.get() && !DOCUMENT_WRITES.includes(action) ? readOnly.run(undefined, next) : next()
  );
}
