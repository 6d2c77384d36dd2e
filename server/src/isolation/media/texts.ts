import { groupBy, unique } from '../../rules/collections';
import { hashesIn } from '../../rules/file-names';
import { idsByModel, keyOf, type RowKey } from '../../rules/rows';
import { FILE } from '../../rules/uids';
import { componentsBelow } from '../../strapi/app/components';
import { columnOf, schemaOf } from '../../strapi/app/host';
import { type Part, partsOf } from '../../strapi/database/parts';
import { from, run, tableOf } from '../../strapi/database/sql';
import { inBatches } from '../ownership/versions';

/** The attributes of a type or component that can show a file by its address. */
export const textAttributes = (uid: string): string[] =>
  Object.entries(schemaOf(uid)?.attributes ?? {})
    .filter(([, { type }]) => type === 'blocks' || type === 'richtext')
    .map(([name]) => name);

const hasTexts = (uid: string): boolean => textAttributes(uid).length > 0;

/** Whether it has such attributes itself, or in a component. */
export const holdsTexts = (uid: string): boolean =>
  hasTexts(uid) || componentsBelow(uid).some(hasTexts);

export interface Mention {
  file: number;
  entry: RowKey;
  /** With dots where it sits in a component. */
  attribute: string;
}

/** The files whose addresses are in the texts of these entries, whoever put them there. */
export async function mentionsBy(entries: RowKey[]): Promise<Mention[]> {
  const parts = new Map((await partsOf(entries, hasTexts)).map((part) => [keyOf(part), part]));
  const named: Array<Omit<Mention, 'file'> & { hash: string }> = [];
  for (const { uid, ids } of idsByModel([...parts.values()]).filter((some) => hasTexts(some.uid))) {
    const columns = textAttributes(uid).map((name) => [name, columnOf(uid, name)]);
    const rows = await run<Array<{ id: number } & Record<string, unknown>>>(
      from(tableOf(uid))
        .select('id', ...columns.map(([, column]) => column))
        .whereIn('id', ids)
    );
    for (const row of rows) {
      const { entry, path } = parts.get(keyOf({ uid, id: row.id })) as Part;
      for (const [name, column] of columns) {
        const text = typeof row[column] === 'string' ? row[column] : JSON.stringify(row[column]);
        const attribute = [...path, name].join('.');
        for (const hash of hashesIn(text)) named.push({ entry, attribute, hash });
      }
    }
  }
  const files = groupBy(
    await inBatches<string, { id: number; hash: string }>(
      unique(named.map(({ hash }) => hash)),
      (batch) => from(tableOf(FILE)).select('id', 'hash').whereIn('hash', batch)
    ),
    ({ hash }) => hash
  );
  return named.flatMap(({ hash, ...place }) =>
    (files.get(hash) ?? []).map(({ id }) => ({ ...place, file: id }))
  );
}
