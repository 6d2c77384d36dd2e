import type { RequestContext } from '../../strapi/app/request';
import type { Index } from '../../strapi/database/indexes';
import { extensionPoint } from '../../strapi/host/extension-point';
import type { LastStart } from '../../strapi/patches/start-up';
import type { Finding } from '../../types';
import type { Declaration } from '../plan/scoped-types';
import type { ArchivedRecords } from './archived-records';
import type { Operations } from './operation';

export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  path: string;
  /** `controller.action`, or the action itself. */
  handler: string | ((ctx: RequestContext) => Promise<unknown>);
  config?: object;
}

/**
 * What one folder in `features/` adds to the plugin. The start-up steps are listed in the order
 * they run.
 */
export interface Feature {
  services?: Record<string, unknown>;
  controllers?: Record<string, unknown>;
  policies?: Record<string, unknown>;
  middlewares?: Record<string, unknown>;
  routes?: { contentApi?: Route[]; admin?: Route[] };
  /** Describes the feature's content-API routes for OpenAPI documents. */
  operations?(): Operations;
  /** The problems that the feature adds to the audit's report. */
  findings?(): Promise<Finding[]>;
  /** What the audit reports although it may be intended. */
  notices?(): Promise<Finding[]>;
  /** What the feature adds to an organization's archive. */
  archived?: ArchivedRecords[];

  /**
   * Strapi's `register`. Schemas can still change, and other plugins may not have registered yet.
   */
  register?(): void;
  /** The types that this feature scopes, besides those that schemas and the option `types` name. */
  declarations?(): Declaration[];
  /** The indexes that its queries need. */
  indexes?(): Index[];
  /** The scoped types are known, and the database is untouched. Add steps and patches here. */
  install?(): void;
  /** The database is open, and its schema is still that of the last start. */
  beforeSync?(last: LastStart): Promise<void>;
  /** The tables are ready, and the owner columns have not been brought up to date yet. */
  migrate?(): Promise<void>;
  /** The owner columns are up to date, and writes are checked. */
  afterSync?(start: { last: LastStart; isFirst: boolean }): Promise<void>;
  /** Strapi's `bootstrap`. */
  bootstrap?(): Promise<void>;
  /** Every plugin and the app have bootstrapped, and no request has been served. */
  started?(): Promise<void>;
  destroy?(): Promise<void>;
}

/** For features that gather something from all others, as the audit does. */
export const installedFeatures = extensionPoint<Feature>();
