import { refusal } from '../host/errors';
import { internals } from '../host/host';

/** The parts of a request's query that name attributes, as Strapi will hand them to `db.query`. */
export function asDatabaseQuery(uid: string, query: Record<string, unknown>): unknown {
  const { filters, sort, fields, populate } = query;
  try {
    return internals().get('query-params').transform(uid, { filters, sort, fields, populate });
  } catch (error) {
    throw refusal('INVALID_INPUT', (error as Error).message);
  }
}
