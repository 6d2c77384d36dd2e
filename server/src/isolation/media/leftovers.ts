import { FILE } from '../../rules/uids';
import { createSlot } from '../../strapi/app/context';
import { refusalCodeOf } from '../../strapi/app/errors';
import { host } from '../../strapi/app/host';
import {
  deleteObject,
  removeFile,
  type StoredFile,
  type StoredObject,
} from '../../strapi/app/stored-files';
import { runUnscoped } from '../caller/scope';

/** One call of the upload service, whose files Strapi may store side by side. */
interface Attempt {
  objects: StoredObject[];
  steps: Array<Promise<unknown>>;
  refusal?: unknown;
}

const attempts = createSlot<Attempt>();

/** A step that leaves something behind. None begins once its upload is refused. */
export function duringUpload<R>(step: () => Promise<R>, object?: StoredObject): Promise<R> {
  const attempt = attempts.get();
  if (!attempt) return step();
  if (attempt.refusal) return Promise.reject(attempt.refusal);
  // What the app's hooks start from here is their own.
  const running = attempts.run(undefined, step);
  attempt.steps.push(running);
  if (object) attempt.objects.push(object);
  return running;
}

async function undo({ objects, steps }: Attempt): Promise<void> {
  await Promise.allSettled(steps);
  const saved: StoredFile[] = await host()
    .db.query(FILE)
    .findMany({ where: { hash: objects.map(({ hash }) => hash) } });
  for (const file of saved) await removeFile(file);
  // The hash of a format ends with that of its file.
  const loose = objects.filter(({ hash }) => !saved.some((file) => hash.endsWith(file.hash)));
  await Promise.all(loose.map(deleteObject));
}

/** A refusal can follow the provider, as the limit's does. Then none of the upload's files stays. */
export async function withoutLeftovers(upload: () => Promise<unknown>): Promise<unknown> {
  const attempt: Attempt = { objects: [], steps: [] };
  try {
    return await attempts.run(attempt, upload);
  } catch (error) {
    if (!refusalCodeOf(error)) throw error;
    attempt.refusal = error;
    await runUnscoped(() => undo(attempt)).catch((cause: unknown) =>
      host().log.error(`[tenancy] A refused upload left files in the storage: ${cause}`)
    );
    throw error;
  }
}
