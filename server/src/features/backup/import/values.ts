import { ENGINES, storedFormsKey, takesStoredForm } from '../../../common/stored-forms';
import { toDatabase } from '../../../common/stored-values';
import { dialect } from '../../../strapi/database/sql';
import type { ValueColumn } from '../../../strapi/database/table-rows';
import { refusal } from '../../../strapi/host/errors';
import { damaged } from '../archive/file';
import type { ArchivedRow } from '../archive/format';

const own = <Value>(record: Record<string, Value> | undefined, key: string): Value | undefined =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;

/** Converts one attribute of an archived row to the value to insert into this database. */
export function valueOf(uid: string, row: ArchivedRow, { attribute, type }: ValueColumn): unknown {
  const storedForm = own(row[storedFormsKey(dialect())], attribute);
  if (storedForm !== undefined) {
    if (takesStoredForm(uid, type)) return storedForm;
    throw damaged(`"${attribute}" of ${uid} has a stored form, which no export gives it`);
  }
  const value = toDatabase(type, own(row, attribute) ?? null);
  if (value !== undefined) return value;

  const source = ENGINES.find(
    (engine) => own(row[storedFormsKey(engine)], attribute) !== undefined
  );
  if (!source) throw damaged(`"${attribute}" of ${uid} has a value that is no ${type}`);
  throw refusal(
    'INVALID_INPUT',
    `"${attribute}" of ${uid} ${row.documentId ? `(${row.documentId}) ` : ''}has a value that is no ${type}, which only a ${source} database takes back. Nothing was changed. Import into one, or correct the value in the app that it comes from, and export again.`
  );
}
