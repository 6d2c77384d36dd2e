import type { Access } from '../../rules/reach';
import { internals } from '../app/host';
import { asGiven } from '../database/handle-changes';
import { joinToRead, joinToWrite } from '../database/joining';
import { dialect, type Query, quote, raw, withTransaction } from '../database/sql';
import { assertNotAbandoned, join } from '../database/work';
import { observable, patch } from './patch';
import { ENTITY_MANAGER } from './places';

/** SQL for the rows of a table that the caller may use, under an alias. Called at the last moment. */
export type Condition = (alias: string) => string;

/** An insert, update or delete that Strapi is about to execute. */
export interface Statement {
  uid: string;
  type: 'insert' | 'update' | 'delete';
  /** The rows to insert or the one set of changes, by attribute name or, for links, by column. */
  data: Array<Record<string, unknown>>;
  /** The visible rows that an update or delete applies to, as distinct values of these columns. */
  matching<Row>(columns: Record<string, string>): Promise<Row[]>;
}

/** The id in the result of an insert of one row, which each driver gives in a shape of its own. */
export const insertedId = ([row]: any): number => Number(row.id ?? row);

/** A select, count, update or delete that is about to run. `matching` ignores its own condition. */
export interface Lookup extends Pick<Statement, 'uid' | 'matching'> {
  type: string;
  access: Access;
  where: unknown;
  /** Has `change` edit each row that a select finds, before Strapi sees it. */
  amend(change: RowChange): void;
}

type RowChange = (row: Record<string, unknown>) => void;

interface QueryHooks {
  /** False for a table that is open to every caller, whose conditions are then not asked for. */
  hides(uid: string): boolean;
  /** Undefined where the table is open to the caller. */
  rootCondition(uid: string, type: string, access: Access, found?: number[]): Condition | undefined;
  joinCondition(uid: string): Condition | undefined;
  /** True where rows that are reached from an entry through this link table need no condition. */
  isOpenThrough(uid: string, table: string): boolean;
  /** Gives `rootCondition` the rows that it has `found`, where that takes queries of its own. */
  lookUp(lookup: Lookup): Promise<number[] | undefined> | undefined;
  /** Loads what the conditions asked for so far will need, if anything. */
  prepare(): (() => Promise<unknown>) | undefined;
  watches(uid: string): boolean;
  aroundStatement<R>(statement: Statement, execute: () => Promise<R>): Promise<R>;
}

/** Marks the plugin's conditions in SQL logs, and for the start-up proof. */
export const SCOPE_MARK = '/* tenancy */';

/**
 * Strapi's builder only writes `column = value`, in WHERE and in ON alike. With this as the value
 * it writes `id = id and (condition)`, and the condition is only built when knex compiles it.
 */
function asValue(idColumn: string, condition: () => string): unknown {
  const value: any = raw('');
  value.toSQL = () => ({
    method: 'raw',
    sql: `${quote(idColumn)} and ${SCOPE_MARK} (${condition()})`,
    bindings: [],
  });
  return value;
}

let uidsByTable: Map<string, string> | undefined;

function modelOfTable(table: string): string | undefined {
  const strapi = internals();
  uidsByTable ??= new Map(
    [...strapi.db.metadata.values()]
      .filter((meta: any) => strapi.getModel(meta.uid))
      .map((meta: any) => [meta.tableName, meta.uid])
  );
  return uidsByTable.get(table);
}

function restrictJoins(joins: any[], hooks: QueryHooks): void {
  for (const join of joins) {
    const uid = modelOfTable(join.referencedTable);
    if (!uid || !hooks.hides(uid)) continue;
    const pivot = joins.find(
      (other) => other.alias === join.rootTable && !modelOfTable(other.referencedTable)
    );
    if (pivot && hooks.isOpenThrough(uid, pivot.referencedTable)) continue;
    const condition = hooks.joinCondition(uid);
    if (!condition) continue;

    // A link row whose target is hidden must go too: left in, it would match "is null" filters.
    const inner = `${join.alias}_seen`;
    const sql = pivot
      ? (): string =>
          `exists (select 1 from ${quote(join.referencedTable)} ${quote(inner)} where ` +
          `${quote(`${inner}.${join.referencedColumn}`)} = ${quote(`${pivot.alias}.${join.rootColumn}`)} ` +
          `and (${condition(inner)}))`
      : (): string => condition(join.alias);
    const restricted = pivot ?? join;
    restricted.on = { ...restricted.on, id: asValue(`${restricted.alias}.id`, sql) };
  }
}

/**
 * i18n tells whether shared fields changed by the first version that it finds. SQLite has no
 * statistics, and only this order keeps it to Strapi's index of documents instead of the owner's.
 */
const versionOrder = ({ attributes }: any): string[] =>
  dialect() === 'sqlite' && attributes.locale && attributes.publishedAt
    ? ['document_id', 'locale', 'published_at']
    : [];

/** Rows in no order would come in that of the index that serves the condition, such as by name. */
function keepOrder(builder: any, meta: any, alias: string): void {
  const { type, select, where, orderBy, groupBy } = builder.state;
  if (type !== 'select' || orderBy.length + groupBy.length > 0 || builder.shouldUseDistinct())
    return;
  const looksUp = (column: string): boolean =>
    where.some((part: object) => `${alias}.${column}` in part);
  // Anything but a column may be an aggregate.
  if (looksUp('id') || select.some((column: unknown) => typeof column !== 'string')) return;
  const columns = looksUp('document_id') ? versionOrder(meta) : ['id'];
  builder.state.orderBy = columns.map((column) => ({ column: `${alias}.${column}`, order: 'asc' }));
}

const accessOf = ({ type }: any): Access =>
  ['update', 'delete'].includes(type) ? 'write' : 'read';

interface Plan {
  /** False where the app takes the knex query, and may add an order or an aggregate. */
  isFinal?: boolean;
  /** The query's own table needs no condition. */
  isOpen?: boolean;
  found?: number[];
  change?: RowChange;
}

const plans = new WeakMap<object, Plan>();

function restrict(
  builder: any,
  meta: any,
  hooks: QueryHooks,
  { isFinal, isOpen, found }: Plan
): void {
  const { state } = builder;
  if (state.type === 'insert') return;
  if (state.joins.length > 0) restrictJoins(state.joins, hooks);
  if (isOpen || !hooks.hides(meta.uid)) return;
  const condition = hooks.rootCondition(meta.uid, state.type, accessOf(state), found);
  if (!condition) return;
  const alias =
    builder.mustUseAlias() || builder.shouldUseSubQuery() ? builder.alias : meta.tableName;
  if (isFinal) keepOrder(builder, meta, alias);
  state.where = [
    ...state.where,
    { [`${alias}.id`]: asValue(`${alias}.id`, () => condition(alias)) },
  ];
}

const countedMorphs = (populate: any, meta: any): string[] =>
  Object.keys(populate).filter(
    (name) => populate[name]?.count === true && meta.attributes[name]?.relation === 'morphToOne'
  );

/** Strapi counts a polymorphic to-one link without looking at its target, so load the target. */
async function withHonestCounts(
  builder: any,
  counted: string[],
  execute: () => Promise<any>
): Promise<any> {
  const { populate } = builder.state;
  builder.state.populate = { ...populate };
  for (const name of counted) {
    const types = populate[name].on && Object.keys(populate[name].on);
    const on = types && { on: Object.fromEntries(types.map((type: string) => [type, true])) };
    // As Strapi's count does, this takes a target of any status and locale.
    builder.state.populate[name] = { ...on, filters: undefined };
  }
  const result = await execute();
  for (const row of [result ?? []].flat()) {
    for (const name of counted) row[name] = { count: row[name] ? 1 : 0 };
  }
  return result;
}

function matchingOf({ state }: any, uid: string, plan: Plan = {}): Statement['matching'] {
  return (columns) => {
    const select = internals().db.queryBuilder(uid);
    const { where, filters, search, transaction } = state;
    Object.assign(select.state, { where: [...where], filters, search, transaction });
    Object.assign(plans.get(select) as Plan, plan);
    select.shouldUseDistinct = () => true;
    return select
      .select(Object.entries(columns).map(([name, column]) => `${column} as ${name}`))
      .execute({ mapResults: false });
  };
}

const statementOf = (builder: any, uid: string): Statement => ({
  uid,
  type: builder.state.type,
  data: [builder.state.data ?? []].flat(),
  matching: matchingOf(builder, uid),
});

/** Completes the plan of a query that is about to be executed. */
function lookAhead(
  builder: any,
  uid: string,
  hooks: QueryHooks,
  plan: Plan
): Promise<void> | undefined {
  const { state } = builder;
  if (state.type === 'insert' || plan.isOpen || !hooks.hides(uid)) return undefined;
  // Until the state is processed, only populate has made a join: to the link table that it follows.
  plan.isOpen =
    !state.processed &&
    state.joins.some((one: any) => hooks.isOpenThrough(uid, one.referencedTable));
  if (plan.isOpen) return undefined;
  const matching = matchingOf(builder, uid, { isOpen: true });
  const lookup: Lookup = {
    uid,
    type: state.type,
    access: accessOf(state),
    where: state.where,
    matching,
    amend: (change) => Object.assign(plan, { change }),
  };
  return withTransaction(state.transaction, () => hooks.lookUp(lookup))?.then((found) => {
    plan.found = found;
  });
}

const WRITES = ['insert', 'update', 'delete'];

const write = observable(
  'statements',
  (
    builder: any,
    uid: string,
    hooks: QueryHooks,
    proceed: () => Promise<unknown>
  ): Promise<unknown> =>
    hooks.watches(uid)
      ? withTransaction(builder.state.transaction, () =>
          hooks.aroundStatement(statementOf(builder, uid), proceed)
        )
      : joinToWrite(proceed)
);

function instrument(builder: any, meta: any, hooks: QueryHooks): any {
  const { uid } = meta;
  const { getKnexQuery, execute, stream, clone } = builder;
  let restricted = false;
  const plan: Plan = {};
  plans.set(builder, plan);

  builder.clone = () => instrument(clone.call(builder), meta, hooks);

  builder.getKnexQuery = (): Query => {
    builder.processState();
    if (!restricted) restrict(builder, meta, hooks, plan);
    restricted = true;
    const query = getKnexQuery.call(builder);
    const prepare = hooks.prepare();
    if (prepare) {
      const { then } = query;
      query.then = (...handlers: [any, any]) =>
        withTransaction(builder.state.transaction, prepare)
          .then(() => then.call(query))
          .then(...handlers);
    }
    return query;
  };

  function executeNow(options: unknown): Promise<unknown> {
    assertNotAbandoned();
    plan.isFinal = true;
    const { type, populate } = builder.state;
    const run = (): Promise<unknown> => execute.call(builder, options);
    const amended = (result: any): unknown => {
      if (plan.change) [result ?? []].flat().forEach(plan.change);
      return result;
    };
    const proceed = (): Promise<unknown> =>
      lookAhead(builder, uid, hooks, plan)?.then(run).then(amended) ?? run();
    if (WRITES.includes(type)) return write(builder, uid, hooks, proceed);
    const counted = populate && typeof populate === 'object' ? countedMorphs(populate, meta) : [];
    return counted.length > 0 ? withHonestCounts(builder, counted, proceed) : proceed();
  }

  builder.stream = (options: unknown): unknown => {
    plan.isFinal = true;
    return stream.call(builder, options);
  };

  builder.execute = (options: unknown): Promise<unknown> => {
    const { type, transaction } = builder.state;
    const now = async (): Promise<unknown> => executeNow(options);
    if (!WRITES.includes(type)) return joinToRead(now);
    return transaction ? asGiven(() => join(now)) : join(now);
  };

  return builder;
}

/** Every query of the Document Service, `db.query` and populate is built by this one function. */
export function hookQueryBuilder(hooks: QueryHooks): void {
  uidsByTable = undefined;
  const { metadata } = internals().db;
  patch(ENTITY_MANAGER, 'createQueryBuilder', (original, uid) =>
    instrument(original(uid), metadata.get(uid), hooks)
  );
}
