import { randomBytes } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

import sharp from 'sharp';

/** Sends files, given as contents by name, in one request. */
export function sendFiles(who, files, { path = 'upload', ...fields } = {}) {
  const body = new FormData();
  // Older versions of Strapi take the client's word for a file's type.
  for (const [name, contents] of Object.entries(files))
    body.append(
      'files',
      new Blob([contents], { type: name.endsWith('.png') ? 'image/png' : '' }),
      name
    );
  for (const [key, value] of Object.entries(fields)) body.append(key, value);
  return who.send('POST', path, { body });
}

export async function uploaded(who, name, contents = `Contents of ${name}`, fields?) {
  const { status, body } = await sendFiles(who, { [name]: contents }, fields);
  if (status >= 300) throw new Error(`${status} ${JSON.stringify(body)}`);
  return [body].flat()[0];
}

/** Noise, which does not compress. Strapi makes a thumbnail and a small format of it. */
export const picture = (width = 520) =>
  sharp(randomBytes(width * 20 * 3), { raw: { width, height: 20, channels: 3 } })
    .png()
    .toBuffer();

/** The sizes of what the local provider holds, by path. */
export function onDisk(app) {
  const root = join(app.folder, 'public/uploads');
  const all = readdirSync(root, { recursive: true }).map((path) => [
    path,
    statSync(join(root, path)),
  ]);
  return Object.fromEntries(
    all.flatMap(([path, stats]) => (stats.isFile() && stats.size > 0 ? [[path, stats.size]] : []))
  );
}

export const statusAt = async (app, url) => (await fetch(new URL(url, app.url))).status;

/** An answer without its signatures, which change with time. */
export const unsigned = (answer) =>
  JSON.parse(JSON.stringify(answer).replace(/\?signature=[\w.]+/g, ''));

export const bare = (url) => url.split('?')[0];
