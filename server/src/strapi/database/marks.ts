import { setting } from '../../config';
import { captureContext } from '../host/context';
import { perApp } from '../host/host';

// With the option `rowSecurity`, PostgreSQL's policies apply to every statement of a tenant, unless
// a mark says otherwise. A mark is an option of one knex query, so no other statement inherits it.

/** Runs `fn` in the scope that built a query, which may be sent from another. */
type InItsScope = <R>(fn: () => R) => R;

type Mark = 'checked' | InItsScope;

interface Markable {
  options(options: object): unknown;
}

function mark<Query extends Markable>(query: Query, as: () => Mark): Query {
  if (setting('rowSecurity')) query.options({ tenancy: as() });
  return query;
}

/** Says that the plugin built this query and has checked it, so it may see every tenant's rows. */
export const asChecked = <Query extends Markable>(query: Query): Query =>
  mark(query, () => 'checked');

/** Says that Strapi's query builder built this query, in the current scope. */
export const asBuilt = <Query extends Markable>(query: Query): Query => mark(query, captureContext);

export const markIn = (options: any): Mark | undefined => options?.tenancy;

/** The tables that the database itself limits to the caller's organizations. */
export const tablesWithPolicies = perApp(() => new Set<string>());
