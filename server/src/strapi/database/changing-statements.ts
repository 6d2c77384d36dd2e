import { internals } from '../host/host';

/** Such a verb starts the statement, or follows a comment, another statement or a `WITH` query. */
const CHANGES =
  /(?:^|[();]|\*\/|--.*\n)\s*(?:insert|update|delete|replace|merge|truncate|create|alter|drop|call|do)\s+[^\s(]/i;

export const changesData = (sql: string): boolean => CHANGES.test(sql.replace(/'[^']*'/g, "''"));

/**
 * Shows `check` every statement from now on, whoever built it, in the async context of the code that
 * asked for it. If `check` throws, the statement is not sent. A second call adds nothing.
 */
export function beforeStatements(check: (statement: { sql: string }) => void): void {
  internals().db.connection.off('query', check).on('query', check);
}
