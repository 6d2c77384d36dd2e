import { FILE } from '../../../rules/uids';
import { internals } from '../../app/host';
import { currentProvider } from '../../app/stored-files';
import { WRITES } from '../entity-manager';
import { type Arrival, isObserved, observe } from '../patch';
import {
  AUTH,
  ENTITY_MANAGER,
  LIFECYCLES,
  methodName,
  part,
  STORAGE_PROVIDER,
  uploadService,
} from '../places';

/** A call into Strapi that has to arrive at a patch, which ends it. Its input names nothing that exists. */
export interface Trial {
  patch: string;
  /** A method of what the patched one returns, which is where the call has to arrive. */
  onResult?: string;
  start(): unknown;
}

/** A call that fails on its way shows nothing: the app's configuration may have refused it. */
type Outcome = 'arrived' | 'passed by' | { reason: string };

/** What a call needs to get as far as its patch. Undefined lets it do the real thing. */
const STAND_INS: Record<string, (...args: any[]) => Promise<unknown> | undefined> = {
  [methodName(AUTH, 'authenticate')]: (_ctx, next) => next(),
  [methodName(AUTH, 'verify')]: async () => undefined,
  [methodName(uploadService('api-upload-folder'), 'getAPIUploadFolder')]: async () => ({}),
  [methodName(uploadService('file'), 'signFileUrls')]: async (file) => file,
  [methodName(ENTITY_MANAGER, 'findOne')]: (uid) =>
    uid === FILE ? Promise.resolve({ id: 0, hash: '', provider: currentProvider() }) : undefined,
};

/** A call that gets to one of these has missed its patch, and must not have its effect. */
const hasEffect = (name: string, [event]: unknown[]): boolean =>
  (name === methodName(LIFECYCLES, 'run') && /Create|Update|Delete/.test(String(event))) ||
  WRITES.some((method) => name === methodName(ENTITY_MANAGER, method)) ||
  name === methodName(part('eventHub'), 'emit') ||
  name.startsWith(methodName(STORAGE_PROVIDER, ''));

/** Strapi warns of its upload settings at each upload, and this is none. */
async function quietly<R>(fn: () => Promise<R>): Promise<R> {
  const { log } = internals();
  const own = Object.getOwnPropertyDescriptor(log, 'warn');
  const { warn } = log;
  log.warn = (...args: unknown[]) => (isObserved() ? log : warn.apply(log, args));
  try {
    return await fn();
  } finally {
    if (own) Object.defineProperty(log, 'warn', own);
    else delete log.warn;
  }
}

export async function attempt({ patch, onResult, start }: Trial): Promise<Outcome> {
  let outcome: Outcome | undefined;
  function end(as: Outcome): never {
    outcome ??= as;
    throw new Error('The start-up proof of strapi-plugin-tenancy ends this call.');
  }
  function see({ name, args, withoutPatch }: Arrival): unknown {
    if (name !== patch)
      return hasEffect(name, args)
        ? end('passed by')
        : (STAND_INS[name]?.(...args) ?? withoutPatch());
    if (!onResult) return end('arrived');
    return Object.assign(withoutPatch(), { [onResult]: () => end('arrived') });
  }
  try {
    await quietly(() => observe(see, async () => start()));
  } catch (error) {
    outcome ??= { reason: error instanceof Error ? error.message : String(error) };
  }
  return outcome ?? 'passed by';
}
