import { isViewing } from '../../core/context/viewing';
import { beforeStatements, changesData } from '../../strapi/database/changing-statements';
import { createStepSlot } from '../../strapi/host/context';
import { refusal } from '../../strapi/host/errors';
import { host, perApp } from '../../strapi/host/host';
import { DOCUMENT_WRITES } from '../../strapi/patches/documents';
import { dropWrites } from '../../strapi/patches/dropped-writes';

// A write that is asked for gets VIEW_ONLY. One that comes as the side effect of a read, such as a
// page counter's, is dropped instead: an error would fail the read or, if nothing awaits the write,
// end the process. A view takes only requests that read, so all of their writes are side effects.

export const viewOnly = (): Error =>
  refusal('VIEW_ONLY', 'Nothing can be changed while you view as a member. Stop viewing first.');

export function assertNotViewing(): void {
  if (isViewing()) throw viewOnly();
}

/** Set in the callback of `runAs`, and empty again in lifecycle hooks and event listeners. */
export const asksForWrites = createStepSlot<true>();

/** Call before the app adds its own middlewares, so that this one surrounds them. */
export function markDocumentReads(): void {
  host().documents.use(({ action }, next) =>
    asksForWrites.get() && !DOCUMENT_WRITES.includes(action)
      ? asksForWrites.run(undefined, next)
      : next()
  );
}

/** Covers query builders and raw SQL. An app in which nobody has viewed yet does not pay for it. */
export const watchWrites = perApp((): void => {
  dropWrites(() => isViewing() && !asksForWrites.get());
  beforeStatements(({ sql }) => {
    if (isViewing() && changesData(sql)) throw viewOnly();
  });
});
