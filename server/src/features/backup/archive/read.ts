import type { z } from 'zod';

import type { Report } from '../../../core/api/long-work';
import { refusal } from '../../../strapi/host/errors';
import { type ArchiveEntry, damaged, readArchive, readJson } from './file';
import {
  FORMAT_VERSION,
  formatHeader,
  MANIFEST,
  type Manifest,
  manifestSchema,
  type Part,
  partSchema,
} from './format';

export function checked<Schema extends z.ZodType>(
  name: string,
  schema: Schema,
  json: unknown
): z.output<Schema> {
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw damaged(`${name} is wrong at "${path.join('.')}" (${message})`);
}

export async function readManifest(entry: ArchiveEntry): Promise<Manifest> {
  if (entry.name !== MANIFEST) throw damaged(`it does not begin with ${MANIFEST}`);
  const json = await readJson(entry);
  const { version } = checked(MANIFEST, formatHeader, json);
  if (version <= FORMAT_VERSION) return checked(MANIFEST, manifestSchema, json);
  throw refusal(
    'ARCHIVE_TOO_NEW',
    `The archive has version ${version} of the format, and this release reads up to ${FORMAT_VERSION}. Update strapi-plugin-tenancy.`
  );
}

export const readPart = async (entry: ArchiveEntry): Promise<Part> =>
  checked(entry.name, partSchema, await readJson(entry));

/** Reads the whole archive first, so that damage is found before the import writes anything. */
export async function verifiedManifest(file: string, report: Report): Promise<Manifest> {
  let manifest: Manifest | undefined;
  let done = 0;
  for await (const entry of readArchive(file)) {
    manifest ??= await readManifest(entry);
    report({ task: 'checksum', done: (done += 1) });
  }
  if (!manifest) throw damaged('it is empty');
  return manifest;
}
