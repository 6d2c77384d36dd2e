import { isRecord } from '../../../common/collections';
import { FILE } from '../../../common/uids';
import type { Data } from '../../../strapi/app/entries';
import { schemaOf } from '../../../strapi/host/host';

const NESTING = ['media', 'relation', 'component', 'dynamiczone'];

/**
 * Copies an entry or a list, with the files, entries and components in it, and lets `visit` change
 * each copy. The original must not change, because it can be the payload of an event.
 */
export function copyRows(
  uid: string | undefined,
  data: unknown,
  visit: (uid: string, row: Data) => void,
  nesting = NESTING
): unknown {
  if (Array.isArray(data)) return data.map((item) => copyRows(uid, item, visit, nesting));
  if (!isRecord(data)) return data;
  const model = String(uid ?? data.__component ?? data.__type);
  const attributes = schemaOf(model)?.attributes ?? {};
  const row = { ...data };
  for (const name of Object.keys(row)) {
    const { type, target, component } = attributes[name] ?? {};
    if (nesting.includes(type))
      row[name] = copyRows(
        type === 'media' ? FILE : (target ?? component),
        row[name],
        visit,
        nesting
      );
  }
  visit(model, row);
  return row;
}

/** Returns a file's row and its formats, if selected. It replaces the row's formats with copies. */
export function objectsOf(file: Data): Data[] {
  if (!isRecord(file.formats)) return [file];
  const formats = Object.entries(file.formats).map(([name, format]) => [
    name,
    isRecord(format) ? { ...format } : format,
  ]);
  file.formats = Object.fromEntries(formats);
  return [file, ...formats.map(([, format]) => format).filter(isRecord)];
}
