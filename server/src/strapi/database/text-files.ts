import { batches } from '../../common/collections';
import { internals } from '../host/host';
import { from, type Query, run } from './sql';
import { hasTable } from './tables';

export const TEXT_FILES = 'tenancy_text_files';

/** A file whose URL is in a text field of an entry, or of one of its components. */
export interface TextFile {
  content_type: string;
  entry_id: number;
  document_id: string | null;
  /** The random end of the file's name. The file need not exist. */
  name_end: string;
  /** 1 if this counts as a use of the file, and 0 if the URL's author had no right to the file. */
  granted: number;
}

export const textFiles = (): Query => from(TEXT_FILES);

export async function replaceTextFiles(
  uid: string,
  ids: number[],
  rows: TextFile[]
): Promise<void> {
  await run(textFiles().where({ content_type: uid }).whereIn('entry_id', ids).delete());
  for (const batch of batches(rows, 100)) await run(textFiles().insert(batch));
}

/** Strapi's schema sync leaves a table that it does not know alone. */
export async function createTextFilesTable(): Promise<void> {
  if (await hasTable(TEXT_FILES)) return;
  await internals()
    .db.getSchemaConnection()
    .createTable(TEXT_FILES, (table: any) => {
      table.string('content_type', 191).notNullable();
      table.integer('entry_id').notNullable();
      table.string('document_id', 191);
      table.string('name_end', 32).notNullable().index();
      table.integer('granted').notNullable();
      table.primary(['content_type', 'entry_id', 'name_end']);
      table.index(['content_type', 'document_id']);
    });
}
