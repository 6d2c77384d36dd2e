import { internals } from '../host/host';

const COMMENT_OR_QUOTED = /--.*|\/\*[^]*?\*\/|('[^']*'|"[^"]*"|`[^`]*`)/g;

/** Such a verb starts the statement, or follows another statement, a `WITH` query or `EXPLAIN ANALYZE`. */
const CHANGES =
  /(?:^|[();]|\banalyze\b)\s*(?:insert|update|delete|replace|merge|truncate|create|alter|drop|call|do)\s+[^\s(]|\binto\b/i;

export const changesData = (sql: string): boolean =>
  CHANGES.test(sql.replace(COMMENT_OR_QUOTED, (_, quoted) => (quoted ? ' x ' : ' ')));

/**
 * Shows `check` every statement from now on, whoever built it, in the async context of the code that
 * asked for it. If `check` throws, the statement is not sent. A second call adds nothing.
 */
export function beforeStatements(check: (statement: { sql: string }) => void): void {
  internals().db.connection.off('query', check).on('query', check);
}
