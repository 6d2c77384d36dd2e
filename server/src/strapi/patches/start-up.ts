import { oneInstanceAtATime } from '../database/start-lock';
import { internals } from '../host/host';
import { patch } from './patch';
import { part } from './places';

interface StartUpHandlers {
  /** Every plugin and the app have registered; the database is untouched. */
  registered(): void;
  /** The database is open, and its schema is still that of the last start. */
  beforeSync(last: LastStart): Promise<void>;
  afterSync(last: LastStart): Promise<void>;
  /** Everything has bootstrapped, and no request has been served. */
  bootstrapped(): Promise<void>;
}

export interface LastStart {
  /** Undefined on a new database. */
  contentTypes?: Record<string, { collectionName?: string } | undefined>;
  migrationsPending: boolean;
}

let starting = false;

/** Whether Strapi's `bootstrap` was called through the patch below. */
export const isStartUpPatched = (): boolean => starting;

export function patchStartUp(handlers: StartUpHandlers): void {
  const strapi = internals();
  let last: LastStart;
  strapi.hook('strapi::content-types.beforeSync').register(async ({ oldContentTypes }: any) => {
    const migrationsPending = await strapi.db.migrations.shouldRun();
    last = { contentTypes: oldContentTypes ?? undefined, migrationsPending };
    await handlers.beforeSync(last);
  });
  strapi.hook('strapi::content-types.afterSync').register(() => handlers.afterSync(last));
  patch(part(), 'bootstrap', async (original) => {
    handlers.registered();
    starting = true;
    return oneInstanceAtATime(async () => {
      const app = await original();
      await handlers.bootstrapped();
      return app;
    });
  });
}
