import { toRowId } from '../../../common/ids';
import { FILE } from '../../../common/uids';
import { runUnscoped } from '../../../core/context/bypass';
import {
  deleteObject,
  formatsOf,
  removeFile,
  type StoredFile,
  type StoredObject,
} from '../../../strapi/app/stored-files';
import { linkOf } from '../../../strapi/database/links';
import { countOf, from, type Query, run } from '../../../strapi/database/sql';
import type { Upload } from '../../../strapi/hooks/upload';
import { createSlot } from '../../../strapi/host/context';
import { refusalCodeOf } from '../../../strapi/host/errors';
import { host, schemaOf } from '../../../strapi/host/host';

/** One call of the upload service, whose files Strapi may store side by side. */
interface Attempt {
  objects: StoredObject[];
  steps: Array<Promise<unknown>>;
  failure?: unknown;
}

const attempts = createSlot<Attempt>();

/** A step that leaves something behind. None begins once its upload has failed. */
export function duringUpload<R>(step: () => Promise<R>, object?: StoredObject): Promise<R> {
  const attempt = attempts.get();
  if (!attempt) return step();
  if (attempt.failure) return Promise.reject(attempt.failure);
  // What the app's hooks start from here is their own.
  const running = attempts.run(undefined, step);
  attempt.steps.push(running);
  if (object) attempt.objects.push(object);
  return running;
}

/** A new file displaces the one in a single media field. The result puts that back. */
async function rememberField(ref: Upload['ref']): Promise<() => Promise<unknown>> {
  const id = toRowId(ref?.id);
  const [type, field] = [ref?.__type, ref?.__pivot.field];
  const isField =
    typeof type === 'string' && typeof field === 'string' && schemaOf(type)?.attributes?.[field];
  if (!id || !isField) return async () => undefined;
  const { table, targetColumn, typeColumn } = linkOf(FILE, 'related');
  const links = (): Query =>
    from(table).where({ [targetColumn]: id, [typeColumn as string]: type, field });
  const before = await run<object[]>(links());
  return async () =>
    before.length > 0 && (await countOf(links())) === 0 && run(from(table).insert(before));
}

/** As in plain Strapi, the files that were saved before another error than a refusal stay. */
async function undo({ objects, steps, failure }: Attempt): Promise<void> {
  await Promise.allSettled(steps);
  if (objects.length === 0) return;
  const saved: StoredFile[] = await host()
    .db.query(FILE)
    .findMany({ where: { hash: objects.map(({ hash }) => hash) } });
  for (const file of refusalCodeOf(failure) ? saved : []) await removeFile(file);
  const listed = saved.flatMap((file) => [file, ...formatsOf(file).map(([, format]) => format)]);
  const loose = objects.filter(({ hash }) => !listed.some((other) => other.hash === hash));
  await Promise.all(loose.map(deleteObject));
}

/** A refusal can follow the provider, as the limit's does. Then none of the upload's files stays. */
export async function withoutLeftovers(
  { ref }: Upload,
  upload: () => Promise<unknown>
): Promise<unknown> {
  const attempt: Attempt = { objects: [], steps: [] };
  const restoreField = await rememberField(ref);
  try {
    return await attempts.run(attempt, upload);
  } catch (error) {
    attempt.failure = error;
    await runUnscoped(() => undo(attempt))
      .then(() => refusalCodeOf(error) && restoreField())
      .catch((cause: unknown) =>
        host().log.error(`[tenancy] A failed upload was not undone: ${cause}`)
      );
    throw error;
  }
}
