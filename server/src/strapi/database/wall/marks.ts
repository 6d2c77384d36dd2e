import { captureContext, createStepSlot } from '../../host/context';
import { perApp } from '../../host/host';

// Every statement of a tenant runs behind the wall, unless it carries one of these marks. A mark is
// an option of the knex query, and so reaches the driver with that statement and with no other.

export interface Wall {
  /** The role that the policies are for. */
  role: string;
  /** The role that the app's connections have otherwise. */
  account: string;
  tables: Set<string>;
}

/** `wall` is set once it stands, and never without the option `rowSecurity`. */
export const standing = perApp((): { wall?: Wall } => ({}));

/** For a statement of Strapi's query builder, which may be sent outside the scope that built it. */
export type Within = <R>(fn: () => R) => R;

export type Mark = 'past' | Within;

interface Markable {
  options(options: object): unknown;
}

function mark<Query extends Markable>(query: Query, as: () => Mark): Query {
  if (standing().wall) query.options({ tenancy: as() });
  return query;
}

/** For the plugin's own SQL, which has to see all tenants to keep them apart. */
export const pastWall = <Query extends Markable>(query: Query): Query => mark(query, () => 'past');

/** Walls a statement only if it names a walled table, so that the others need no caller's groups. */
export const asBuilt = <Query extends Markable>(query: Query): Query => mark(query, captureContext);

export const markOf = (config: any): Mark | undefined => config?.tenancy;

export const isMarked = (query: any): boolean => query._options?.some(markOf) === true;

const linkKeeping = createStepSlot<true>();

/**
 * Marks a write of Strapi's own. Within one, Strapi orders links and carries them over to new versions, those of other tenants
 * too, and behind the wall it would lose them. The app's hooks are no part of this.
 */
export const keepingLinks = <R>(write: () => R): R =>
  linkKeeping.get() ? write() : linkKeeping.run(true, write);

export const isKeepingLinks = (): boolean => linkKeeping.get() === true;
