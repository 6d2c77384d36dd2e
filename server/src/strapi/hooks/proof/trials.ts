import { FILE, FOLDER } from '../../../common/uids';
import { internals } from '../../host/host';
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

/** What gets a call as far as its patch, and past the app's listeners. Undefined lets it do the real thing. */
const STAND_INS: Record<string, (...args: any[]) => Promise<unknown> | undefined> = {
  [methodName(AUTH, 'authenticate')]: (_ctx, next) => next(),
  [methodName(AUTH, 'verify')]: async () => undefined,
  [methodName(uploadService('api-upload-folder'), 'getAPIUploadFolder')]: async () => ({}),
  [methodName(uploadService('file'), 'signFileUrls')]: async (file) => file,
  [methodName(uploadService('provider'), 'checkFileSize')]: async () => undefined,
  [methodName(STORAGE_PROVIDER, 'getSignedUrl')]: async () => ({ url: '' }),
  [methodName(part('eventHub'), 'emit')]: async () => undefined,
  [methodName(ENTITY_MANAGER, 'findOne')]: (uid) =>
    uid === FILE ? Promise.resolve({ id: 0, hash: '', provider: currentProvider() }) : undefined,
};

/** Ends a call that would change something. Only a change of what trials are about has missed its patch. */
function effectOf(name: string, [uid]: any[]): Outcome | undefined {
  if (name.startsWith(methodName(STORAGE_PROVIDER, ''))) return 'passed by';
  if (!WRITES.some((method) => name === methodName(ENTITY_MANAGER, method))) return undefined;
  return [FILE, FOLDER].includes(uid) ? 'passed by' : { reason: `it would write ${uid}` };
}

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
    // The app's lifecycle hooks do not run. Those of a write come after the entity manager's patches.
    if (name === methodName(LIFECYCLES, 'run'))
      return /Create|Update|Delete/.test(args[0]) ? end('passed by') : Promise.resolve(new Map());
    if (name !== patch) {
      const standIn = STAND_INS[name]?.(...args);
      const effect = effectOf(name, args);
      return standIn ?? (effect ? end(effect) : withoutPatch());
    }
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
