import mapValues from 'lodash/mapValues.js';

import { batches } from '../../common/collections';
import { storedFormOf, storedFormsKey, takesStoredForm } from '../../common/stored-forms';
import { isArchivedType, isMisfit, toArchive } from '../../common/stored-values';
import { refusal } from '../host/errors';
import { internals } from '../host/host';
import { exactOnMysql } from './exact-json';
import { dialect, from, isMysql, type Query, raw, run, selectRows, tableOf } from './sql';

const MAX_PARAMETERS = 30_000;
const MAX_ROWS = 500;
const DUPLICATE_CODES = ['23505', 'ER_DUP_ENTRY', 'SQLITE_CONSTRAINT_UNIQUE'];
/** MySQL's objections to a value that have no SQLSTATE of that meaning. */
const MISFIT_CODES = ['WARN_DATA_TRUNCATED', 'ER_TRUNCATED_WRONG_VALUE_FOR_FIELD'];

export type Values = Record<string, unknown>;

export interface Column {
  column: string;
  /** The attribute type of the column's values. */
  type: string;
}

export interface ValueColumn extends Column {
  attribute: string;
}

/** The attributes of a type or component whose values go into an archive. */
export const valueColumnsOf = (uid: string): ValueColumn[] =>
  Object.entries<any>(internals().db.metadata.get(uid).attributes)
    .filter(([, { type }]) => isArchivedType(type))
    .map(([attribute, { type, columnName }]) => ({ attribute, column: columnName, type }));

/** Selects a column in such a way that the driver does not alter its values. */
export function unchanged(
  { column, type }: Column,
  engine = dialect(),
  fragment = raw
): string | ReturnType<typeof raw> {
  // The SQLite driver rounds integers above 2^53. Floats are not cast, because they would lose
  // digits.
  if (type === 'biginteger' && engine === 'sqlite') {
    const sql = `case typeof(:c:) when 'integer' then cast(:c: as text) else :c: end as :c:`;
    return fragment(sql, { c: column });
  }
  // The MySQL driver parses JSON, after which the string "1" looks like the JSON text of a number.
  if ((type === 'json' || type === 'blocks') && engine === 'mysql')
    return fragment('cast(:c: as char) as :c:', { c: column });
  return column;
}

export const readRows = (query: Query, columns: Column[]): Promise<Values[]> =>
  run(query.select(columns.map((column) => unchanged(column))));

function archived(uid: string, columns: ValueColumn[], row: Values): Values {
  const values: Values = {};
  const storedForms: Values = {};
  for (const { attribute, column, type } of columns) {
    values[attribute] = toArchive(type, row[column]);
    if (isMisfit(type, row[column]) && takesStoredForm(uid, type))
      storedForms[attribute] = storedFormOf(dialect(), row[column]);
  }
  if (Object.keys(storedForms).length > 0) values[storedFormsKey(dialect())] = storedForms;
  return values;
}

/** Converts stored rows to the archive's format, keyed by attribute. */
export function valuesOf(uid: string, rows: Values[]): Values[] {
  const columns = valueColumnsOf(uid);
  return rows.map((row) => archived(uid, columns, row));
}

/** Reads rows in id order, in the archive's format. */
export async function readValues(uid: string, ids: number[]): Promise<Values[]> {
  const rows = from(tableOf(uid)).select('id').whereIn('id', ids).orderBy('id');
  return valuesOf(uid, await readRows(rows, valueColumnsOf(uid)));
}

/** The database's own error message, without the statement that knex puts before it. */
export const causeOf = (error: any): string =>
  error.sqlMessage ??
  String(error.message || error.code)
    .split(' - ')
    .at(-1);

/** Converts a constraint or data error into an API error. `what` names the data in its message. */
export async function storing<R>(what: string, write: Promise<R>): Promise<R> {
  try {
    return await write;
  } catch (error: any) {
    const cause = causeOf(error);
    if (DUPLICATE_CODES.includes(error.code)) {
      throw refusal(
        'VALUE_TAKEN',
        `${what}: a value that must be unique is there already (${cause}). Nothing was changed. Change it in one of the two entries.`
      );
    }
    // SQLSTATE class 22 is "data exception", and class 23 "constraint violation".
    const isAboutData = /^(2[23]\w{3}|SQLITE_CONSTRAINT.*)$/.test(error.sqlState ?? error.code);
    if (!isAboutData && !MISFIT_CODES.includes(error.code)) throw error;
    throw refusal(
      'INVALID_INPUT',
      `${what}: this database cannot store one of the values (${cause}). Nothing was changed. Correct it in the app that it comes from, and export again.`
    );
  }
}

async function insertBatch(table: string, rows: Values[]): Promise<number[]> {
  // A component may have nothing but relations, and an insert has to name some column.
  const id = dialect() === 'sqlite' ? null : raw('default');
  const insert = from(table).insert(rows.map((row) => ({ id, ...row })));
  if (dialect() !== 'mysql') {
    const inserted = await run<Array<{ id: number }>>(insert.returning('id'));
    return inserted.map(({ id }) => id).sort((a, b) => a - b);
  }
  // InnoDB reserves the ids of an insert with a known number of rows in one piece.
  const [first] = await run<number[]>(insert);
  const [{ step }] = await selectRows<Values>('select @@auto_increment_increment as step', []);
  return rows.map((_, index) => Number(first) + index * Number(step));
}

export const rowsPerInsert = (columns: number): number =>
  Math.min(MAX_ROWS, Math.floor(MAX_PARAMETERS / columns));

function exactValues(uid: string, rows: Values[]): Values[] {
  if (!isMysql()) return rows;
  const types = new Map(valueColumnsOf(uid).map(({ column, type }) => [column, type]));
  return rows.map((row) => mapValues(row, (value, name) => exactOnMysql(types.get(name), value)));
}

/** Updates one row with values that are keyed by column. Skips all checks and lifecycle hooks. */
export const updateRow = (uid: string, id: number, values: Values): Promise<void> =>
  storing(
    uid,
    run(
      from(tableOf(uid))
        .where({ id })
        .update(exactValues(uid, [values])[0])
    )
  );

/**
 * Inserts rows that are keyed by column, and returns their ids in order. Skips all checks and
 * lifecycle hooks.
 */
export async function insertRows(uid: string, rows: Values[]): Promise<number[]> {
  const width = Object.keys(rows[0] ?? {}).length + 1;
  const ids: number[] = [];
  for (const batch of batches(exactValues(uid, rows), rowsPerInsert(width)))
    ids.push(...(await storing(uid, insertBatch(tableOf(uid), batch))));
  return ids;
}
