import { toRowId } from '../../../common/ids';
import { FILE } from '../../../common/uids';
import { bypass } from '../../../core/context/bypass';
import {
  deleteObject,
  formatsOf,
  removeFile,
  type StoredFile,
  type StoredObject,
} from '../../../strapi/app/stored-files';
import { linkOf } from '../../../strapi/database/links';
import { countOf, from, type Query, run } from '../../../strapi/database/sql';
import { refusalCodeOf } from '../../../strapi/host/errors';
import { host, schemaOf } from '../../../strapi/host/host';
import type { StoringSteps, UploadRef } from '../../../strapi/patches/upload';

/** One call of the upload service. Strapi may store its files in parallel. */
interface Attempt {
  objects: StoredObject[];
  steps: Array<Promise<unknown>>;
  failure?: unknown;
}

type Track = NonNullable<StoringSteps['track']>;

/** Tracks the steps of an upload, and starts no more of them once it has failed. */
const tracker =
  (attempt: Attempt): Track =>
  (step, object) => {
    if (attempt.failure) return Promise.reject(attempt.failure);
    const running = step();
    attempt.steps.push(running);
    if (object) attempt.objects.push(object);
    return running;
  };

/**
 * A new file displaces the one in a single media field. The returned function restores the old one.
 */
async function rememberField(ref: UploadRef | undefined): Promise<() => Promise<unknown>> {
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

/**
 * Deletes what a failed upload has stored. If the error is not one of the plugin's refusals, the
 * files whose rows were already saved stay, as in plain Strapi.
 */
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

/**
 * Runs an upload and cleans up if it fails. The plugin can refuse an upload after the provider has
 * stored it, for example at the storage limit. None of the upload's files are then kept.
 */
export async function withoutLeftovers(
  ref: UploadRef | undefined,
  upload: (track: Track) => Promise<unknown>
): Promise<unknown> {
  const attempt: Attempt = { objects: [], steps: [] };
  const restoreField = await rememberField(ref);
  try {
    return await upload(tracker(attempt));
  } catch (error) {
    attempt.failure = error;
    await bypass('file storage', () => undo(attempt))
      .then(() => refusalCodeOf(error) && restoreField())
      .catch((cause: unknown) =>
        host().log.error(`[tenancy] A failed upload was not undone: ${cause}`)
      );
    throw error;
  }
}
