import { readFile, rm } from 'node:fs/promises';

import type { RequestContext } from './request';

export interface UploadedFile {
  size: number;
  read(): Promise<Buffer>;
}

/**
 * Calls `use` with the form's only file, and then deletes the temporary files. Strapi deletes them
 * only if the request succeeds.
 */
export async function withUploadedFile<R>(
  { request }: RequestContext,
  use: (file: UploadedFile | undefined) => Promise<R>
): Promise<R> {
  const files = Object.values<any>((request as any).files ?? {}).flat();
  const [file] = files;
  try {
    return await use(
      files.length === 1 ? { size: file.size, read: () => readFile(file.filepath) } : undefined
    );
  } finally {
    await Promise.all(files.map(({ filepath }) => rm(filepath, { force: true })));
  }
}
