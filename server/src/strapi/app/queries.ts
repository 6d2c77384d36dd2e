import { refusal } from '../host/errors';
import { internals } from '../host/host';

/** Converts a request's filters, sort, fields and populate to the form that `db.query` gets. */
export function asDatabaseQuery(uid: string, query: Record<string, unknown>): unknown {
  const { filters, sort, fields, populate } = query;
  try {
    return internals().get('query-params').transform(uid, { filters, sort, fields, populate });
  } catch (error) {
    throw refusal('INVALID_INPUT', (error as Error).message);
  }
}
