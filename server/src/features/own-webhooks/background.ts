import { Mutex } from 'async-mutex';

import { bypass } from '../../core/context/bypass';
import { withoutContext } from '../../strapi/host/context';
import { host, perApp } from '../../strapi/host/host';

const database = perApp(() => new Mutex());

/**
 * Runs database work unscoped, and outside the request and the transaction that caused it. One such
 * job runs at a time, so that all webhooks together take one connection from the app's pool.
 */
export const inBackground = <R>(job: () => Promise<R>): Promise<R> =>
  withoutContext(() => database().runExclusive(() => bypass('event delivery', job)));

/** A database error's message can quote a tenant's content, so its code is logged instead. */
export function logFailure(what: string, error: unknown): void {
  const { code, message } = error as NodeJS.ErrnoException;
  host().log.error(`[tenancy] Could not ${what}: ${code ?? message}`);
}

/** A timer that keeps neither the process alive, nor the request that set it. */
export const later = (milliseconds: number, job: () => unknown): NodeJS.Timeout =>
  withoutContext(() => setTimeout(job, milliseconds).unref());
