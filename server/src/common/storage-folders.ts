import { createHash } from 'node:crypto';

// Strapi does not store a file's `path`, so the folder is read back from the file's URL. The
// folder's name has a shape that no bucket or root path has by chance.

const FOLDER = 'org-[a-z0-9]{24}';
const WHOLE = new RegExp(`^${FOLDER}$`);
const LAST = new RegExp(`/(${FOLDER})(?:/|%2F)[^/]*$`);
const BEFORE_NAME = new RegExp(`(?:/${FOLDER})?/([\\w-]+)`, 'g');

export const isStorageFolder = (path: unknown): path is string =>
  typeof path === 'string' && WHOLE.test(path);

/** An organization's folder is named after its documentId, because a slug can change hands. */
export function storageFolderOf(organization: string): string {
  const folder = `org-${organization}`;
  return isStorageFolder(folder)
    ? folder
    : `org-${createHash('sha256').update(organization).digest('hex').slice(0, 24)}`;
}

export const storageFolderIn = (url: unknown): string | undefined =>
  typeof url === 'string' ? LAST.exec(url.split('?')[0])?.[1] : undefined;

/** Rewrites the URLs of `moved` files in a text to point into `folder`, or into no folder. */
export const withStorageFolder = (
  text: string,
  folder: string | undefined,
  moved: (hash: string) => boolean
): string =>
  text.replace(BEFORE_NAME, (urlPart, hash: string) =>
    moved(hash) ? `${folder ? `/${folder}` : ''}/${hash}` : urlPart
  );
