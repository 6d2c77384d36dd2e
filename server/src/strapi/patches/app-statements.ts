import { isRecord } from '../../common/collections';
import { from, run } from '../database/sql';
import { internals } from '../host/host';
import { asStrapisWrite } from '../host/own-write';
import {
  type AppStatement,
  type AppWrite,
  type AroundStatement,
  insertedId,
  type QueryParams,
  type Upsert,
  type WriteMethod,
} from './calls';
import { runRowSteps } from './row-steps';

type Row = Record<string, unknown>;

/** Executes the builder without checking again whether the app built it. */
type Send = (step?: AroundStatement) => Promise<unknown>;

const LIFECYCLE_BEFORE: Record<string, string> = {
  insert: 'beforeCreateMany',
  update: 'beforeUpdateMany',
  delete: 'beforeDeleteMany',
};

const METHODS: Record<string, WriteMethod | undefined> = {
  insert: 'createMany',
  update: 'updateMany',
  delete: 'deleteMany',
};

/** The builder takes the names of columns too, in which most databases ignore letter case. */
function attributeOf(meta: any, name: string): string {
  const column = String(name.split('.').at(-1)).trim().toLowerCase();
  return name in meta.attributes ? name : (meta.columnToAttribute[column] ?? column);
}

const byAttribute = (meta: any, row: Row): Row =>
  Object.fromEntries(Object.entries(row).map(([name, value]) => [attributeOf(meta, name), value]));

function upsertOf(meta: any, { onConflict, merge, ignore, transaction }: any): Upsert | undefined {
  if (!onConflict || !(merge || ignore)) return undefined;
  const valuesOf = (row: Row, names: string[]): Row =>
    Object.fromEntries(names.map((name) => [name, row[attributeOf(meta, name)] ?? null]));
  const { db } = internals();
  const builder = (): any => db.queryBuilder(meta.uid).transacting(transaction);
  return {
    insert: (row) => builder().insert(row).execute(),
    async update(id, changes) {
      if (!(await builder().update(changes).where({ id }).execute())) return [];
      return [db.dialect.useReturning() ? { id } : id];
    },
    async conflictOf(row) {
      const key = valuesOf(row, [onConflict].flat());
      if (Object.values(key).includes(null)) return undefined;
      return (await run<{ id: number } | undefined>(from(meta.tableName).where(key).first('id')))
        ?.id;
    },
    changesFrom(row) {
      if (!merge) return undefined;
      if (isRecord(merge)) return byAttribute(meta, merge);
      return merge === true ? row : byAttribute(meta, valuesOf(row, [merge].flat()));
    },
  };
}

function writeOf({ state }: any, meta: any, send: Send): AppWrite | undefined {
  const method = METHODS[state.type];
  if (!method) return undefined;
  const rows = [state.data ?? []].flat().map((row: Row) => byAttribute(meta, row));
  const steps = [...state.increments, ...state.decrements];
  const params: QueryParams = {
    where: { $and: state.where },
    data: method === 'createMany' ? rows : rows[0],
  };
  let result: unknown;
  const runBeforeHooks = (): Promise<void> =>
    runRowSteps(LIFECYCLE_BEFORE[state.type], meta.uid, params);
  const execute = (step?: AroundStatement): Promise<unknown> => {
    state.data = params.data ?? null;
    return asStrapisWrite(() => send(step));
  };
  return {
    method,
    uid: meta.uid,
    params,
    fields: [...rows.flatMap(Object.keys), ...steps.map(({ column }) => attributeOf(meta, column))],
    upsert: upsertOf(meta, state),
    proceed: () => runBeforeHooks().then(() => execute()),
    runBeforeHooks,
    // The steps get the result that `createMany` has, and the app gets the builder's.
    async store({ statement }) {
      result = await execute(statement);
      const ids = (): number[] => (result as unknown[]).map((row) => insertedId([row]));
      return method === 'createMany' ? { count: rows.length, ids: ids() } : result;
    },
    runAfterHooks: async () => result,
  };
}

export const appStatementOf = (builder: any, meta: any, send: Send): AppStatement => ({
  uid: meta.uid,
  write: writeOf(builder, meta, send),
  proceed: () => send(),
});
