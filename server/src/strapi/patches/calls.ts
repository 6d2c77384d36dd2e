import type { Data } from '../app/entries';

// The calls of Strapi's database layer, in the form in which the patches pass them to `core`.

export interface QueryParams {
  where?: Data;
  select?: unknown;
  populate?: unknown;
  data?: unknown;
}

export type ReadMethod = 'findOne' | 'findMany' | 'count';

export type WriteMethod =
  'create' | 'createMany' | 'update' | 'updateMany' | 'delete' | 'deleteMany';

export interface Read {
  method: ReadMethod;
  uid: string;
  params: QueryParams;
  proceed(params?: QueryParams): Promise<unknown>;
}

/** An insert, update or delete that Strapi is about to execute. */
export interface Statement {
  uid: string;
  type: 'insert' | 'update' | 'delete';
  /** The rows to insert or the one set of changes, by attribute name or, for links, by column. */
  data: Array<Record<string, unknown>>;
  /** In `db.query(…).update`, the row as Strapi has just read it: by column, and unconverted. */
  stored?: Record<string, unknown>;
  /**
   * Reads the distinct values of these columns from the visible rows that an update or delete
   * matches.
   */
  matching<Row>(columns: Record<string, string>): Promise<Row[]>;
}

export type AroundStatement = (
  statement: Statement,
  execute: () => Promise<unknown>
) => Promise<unknown>;

/** The id in the result of an insert of one row, which each driver gives in a shape of its own. */
export const insertedId = ([row]: any): number => Number(row.id ?? row);

export const idsMatching = async ({ matching }: Pick<Statement, 'matching'>): Promise<number[]> =>
  (await matching<{ id: number }>({ id: 'id' })).map(({ id }) => id);

/** The step in which Strapi writes one row's relations. */
export interface RelationWrite {
  uid: string;
  id: number;
  creating: boolean;
  data: Data;
  proceed(data: Data): Promise<void>;
}

/** Functions that run in place of one write's statements and of its relation step. */
export interface StoreSteps {
  statement: AroundStatement;
  relations(write: RelationWrite): Promise<void>;
}

/** A write of `db.query`, cut into three parts so that only the middle one needs a transaction. */
export interface QueryCall {
  method: WriteMethod;
  uid: string;
  /** The app's `before` hooks may change these in place. */
  params: QueryParams;
  runBeforeHooks(): Promise<void>;
  /** Strapi's own write, in which none of the app's hooks runs. */
  store(steps: StoreSteps): Promise<unknown>;
  /** Reads the row back and runs the `after` hooks. Returns the result of the call. */
  runAfterHooks(): Promise<unknown>;
}

/** A query builder that the app executes itself, outside any write or populate of Strapi's. */
export interface AppStatement {
  uid: string;
  /** Undefined for a read. */
  write?: AppWrite;
  proceed(): Promise<unknown>;
}

/**
 * A write of such a builder, described as the equivalent `createMany`, `updateMany` or
 * `deleteMany`.
 */
export interface AppWrite extends QueryCall {
  /** Makes the write without a transaction or any step. */
  proceed(): Promise<unknown>;
  /** The attributes that it sets or increments, and the columns that belong to no attribute. */
  fields: string[];
  /** Present after `onConflict()`. */
  upsert?: Upsert;
}

export interface Upsert {
  /** The id of the stored row that `row` conflicts with, in any tenant. */
  conflictOf(row: Data): Promise<number | undefined>;
  /** What to write into that row. Undefined after `ignore()`. */
  changesFrom(row: Data): Data | undefined;
  insert(row: Data): Promise<unknown[]>;
  /** Returns the same result as `insert`, or an empty list if the caller cannot see the row. */
  update(id: number, changes: Data): Promise<unknown[]>;
}
