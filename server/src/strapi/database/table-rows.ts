import { isArchivedType, toArchive } from '../../rules/archive/values';
import { batches } from '../../rules/collections';
import { refusal } from '../app/errors';
import { internals } from '../app/host';
import { dialect, from, raw, run, selectRows, tableOf } from './sql';

const MAX_PARAMETERS = 30_000;
const MAX_ROWS = 500;
const DUPLICATE_CODES = ['23505', 'ER_DUP_ENTRY', 'SQLITE_CONSTRAINT_UNIQUE'];

export type Values = Record<string, unknown>;

interface ValueColumn {
  attribute: string;
  column: string;
  type: string;
}

/** The attributes of a type or component whose values go into an archive. */
export const valueColumnsOf = (uid: string): ValueColumn[] =>
  Object.entries<any>(internals().db.metadata.get(uid).attributes)
    .filter(([, { type }]) => isArchivedType(type))
    .map(([attribute, { type, columnName }]) => ({ attribute, column: columnName, type }));

/** In id order, by attribute, with the values as an archive has them. */
export async function readValues(uid: string, ids: number[]): Promise<Values[]> {
  const columns = valueColumnsOf(uid);
  const selected = columns.map(({ column, type }) =>
    // SQLite's driver rounds integers past 2^53.
    type === 'biginteger' && dialect() === 'sqlite'
      ? raw('cast(?? as text) as ??', [column, column])
      : column
  );
  const rows = await run<Values[]>(
    from(tableOf(uid))
      .select('id', ...selected)
      .whereIn('id', ids)
      .orderBy('id')
  );
  return rows.map((row) =>
    Object.fromEntries(
      columns.map(({ attribute, column, type }) => [attribute, toArchive(type, row[column])])
    )
  );
}

/** Turns a database's objection to the data of `what` into a refusal. */
export async function storing<R>(what: string, write: Promise<R>): Promise<R> {
  try {
    return await write;
  } catch (error: any) {
    // Knex puts the whole statement before the cause.
    const cause = error.sqlMessage ?? String(error.message).split(' - ').at(-1);
    if (DUPLICATE_CODES.includes(error.code)) {
      throw refusal(
        'VALUE_TAKEN',
        `${what}: a value that must be unique is there already (${cause}). Nothing was changed. Change it in one of the two entries.`
      );
    }
    // SQLSTATE class 22 is "data exception", and class 23 "constraint violation".
    if (!/^(2[23]\w{3}|SQLITE_CONSTRAINT.*)$/.test(error.sqlState ?? error.code)) throw error;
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

/** Inserts rows, given by column, past every check and lifecycle hook. Gives their ids in order. */
export async function insertRows(uid: string, rows: Values[]): Promise<number[]> {
  const width = Object.keys(rows[0] ?? {}).length + 1;
  const size = Math.min(MAX_ROWS, Math.floor(MAX_PARAMETERS / width));
  const ids: number[] = [];
  for (const batch of batches(rows, size))
    ids.push(...(await storing(uid, insertBatch(tableOf(uid), batch))));
  return ids;
}
