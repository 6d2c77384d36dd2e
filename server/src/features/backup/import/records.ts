import { z } from 'zod';

import { damaged } from '../archive/file';
import type { PartOf } from '../archive/format';
import { checked } from '../archive/read';
import { archivedRecords } from '../archive/records';
import { type Load, newDocumentId, recordIdIn } from './load';

export async function importRecords(load: Load, { name, items }: PartOf<'records'>): Promise<void> {
  if (load.replacing) return;
  const records = archivedRecords().find((known) => known.name === name);
  if (!records) throw damaged(`it has records of the unknown kind ${JSON.stringify(name)}`);
  if (load.copy && !records.isCopied) return;
  const documentIdOf = (archived: string): string =>
    load.copied.has(archived) ? newDocumentId(load, archived) : archived;
  await records.write(checked(name, z.array(records.item), items), {
    documentId: documentIdOf(load.manifest.organization.documentId),
    hasMembers: load.members,
    documentIdOf,
    recordIdOf: (archived) => recordIdIn(load, archived),
  });
}
