import type { Intent } from '../../common/caller';
import type { AppStatement, AroundStatement, Statement } from './calls';

/** SQL for the rows of a table that the caller may use, under an alias. Called at the last moment. */
export type Condition = (alias: string) => string;

/** A select, count, update or delete that is about to run. `matching` ignores its own condition. */
export interface Lookup extends Table, Pick<Statement, 'matching'> {
  type: string;
  intent: Intent;
  where: unknown;
  /** Has `change` edit each row that a select finds, before Strapi sees it. */
  amend(change: RowChange): void;
}

export type RowChange = (row: Record<string, unknown>) => void;

/** A model in a query. */
export interface Table {
  uid: string;
  /** The models that lead to it, by joins or by populating. */
  via: string[];
}

export interface QueryHooks {
  /** False for a table that is open to every caller, whose conditions are then not asked for. */
  hides(uid: string): boolean;
  /** Undefined where the table is open to the caller. */
  rootCondition(
    table: Table,
    type: string,
    intent: Intent,
    found?: number[]
  ): Condition | undefined;
  joinCondition(table: Table): Condition | undefined;
  /** Further rows that count as drafts, wherever a read asks for those. */
  draftCondition(uid: string): Condition | undefined;
  /** True where rows that are reached from an entry through this link table need no condition. */
  isOpenThrough(uid: string, table: string): boolean;
  /** For the rows of such a link table, joined with these values, that are not open after all. */
  linkCondition(table: string, on: Record<string, unknown>): Condition | undefined;
  /** Gives `rootCondition` the rows that it has `found`, where that takes queries of its own. */
  lookUp(lookup: Lookup): Promise<number[] | undefined> | undefined;
  /** Whether conditions that are asked for now can admit rows of any organization. */
  looksFurther(): boolean;
  /** Loads what the conditions asked for so far will need, if anything. */
  prepare(): (() => Promise<unknown>) | undefined;
  watches(uid: string): boolean;
  /** False for code that is not kept to a tenant, whose own statements go straight through. */
  isScoped(): boolean;
  aroundAppStatement(statement: AppStatement): Promise<unknown>;
  /** May refuse a query that the app takes from the builder, to send it itself. */
  beforeHandOver(uid: string, type: string, isStream: boolean): void;
  /** For a statement that is no step of a `db.query` write, such as one of Strapi's own. */
  aroundStatement: AroundStatement;
}
