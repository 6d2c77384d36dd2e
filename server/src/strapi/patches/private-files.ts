import { bodyOf, currentRequest, isGraphqlRequest, type RequestContext } from '../app/request';
import { providerDefines } from '../app/stored-files';
import { currentTransaction } from '../database/sql';
import { join } from '../database/work';
import { internals } from '../host/host';
import { unsupported } from '../host/wrap';
import { patch } from './patch';
import { ENTITY_MANAGER, SERVER, uploadService } from './places';
import { addAdminMiddleware } from './served-routes';

/** Its result may be a promise. */
type Sign = (uid: string, data: unknown) => any;

/**
 * Each `sign…` function takes one row or a list, and returns a copy. With a public provider it
 * changes nothing.
 */
interface PrivateFileHandlers {
  /** False with a public provider, whose answers stay as Strapi gives them. */
  isSigning(): Promise<boolean>;
  /** Runs just before the router, and so after every middleware that may rewrite the path. */
  gate(ctx: RequestContext): Promise<void>;
  signFiles(files: unknown): Promise<unknown>;
  signAnswer: Sign;
  signUntrusted: Sign;
  withUnsignedUrls(uid: string, data: unknown): Promise<unknown>;
}

const WITH_ENTRIES = ['delete', 'clone', 'publish', 'unpublish', 'discardDraft'];

/**
 * Strapi signs a list with one call per file, and each call would take several statements. The
 * returned function collects one caller's concurrent calls, and signs their files together.
 */
function inOneBatch(
  signFiles: PrivateFileHandlers['signFiles']
): (file: unknown) => Promise<unknown> {
  const open = new Map<unknown, { files: unknown[]; signed: Promise<any> }>();
  return async (file) => {
    // Calls share a batch only within one transaction, because the batch must read in that
    // transaction.
    const key = (await currentTransaction()) ?? currentRequest();
    let batch = open.get(key);
    if (!batch) {
      const files: unknown[] = [];
      const signed = new Promise((resolve) => process.nextTick(resolve)).then(() => {
        open.delete(key);
        return signFiles(files);
      });
      open.set(key, (batch = { files, signed }));
    }
    const index = batch.files.push(file) - 1;
    return (await batch.signed)[index];
  };
}

function patchUploadServices({ isSigning, signFiles }: PrivateFileHandlers): void {
  const signFile = inOneBatch(signFiles);
  patch(uploadService('file'), 'signFileUrls', async (original, file) => {
    if (!(await isSigning())) return original(file);
    const signed = await original({ ...file });
    return signed.isUrlSigned ? signed : signFile(file);
  });
  // Strapi AI fetches the pictures that it describes from their URLs.
  const captions = uploadService('aiMetadata');
  if (captions.find()?.processFiles)
    patch(captions, 'processFiles', async (original, files, ...args) =>
      original(await signFiles(files), ...args)
    );
}

function signDocuments({ signAnswer, withUnsignedUrls }: PrivateFileHandlers): void {
  // Strapi's middleware for a private provider would also sign any URL that is pasted into a text.
  if (providerDefines('isPrivate'))
    patch(uploadService('extensions'), 'signFileUrlsOnDocumentService', async () => undefined);
  const sign = async (context: any, next: () => Promise<any>): Promise<unknown> => {
    const { uid, action, params } = context;
    // Signatures are removed before validation, because they could make a text exceed its maximum
    // length.
    const data = await withUnsignedUrls(uid, params?.data);
    if (data !== params?.data) context.params = { ...params, data };
    const result = await next();
    if (!WITH_ENTRIES.includes(action)) return signAnswer(uid, result);
    return result && { ...result, entries: await signAnswer(uid, result.entries) };
  };
  // `join` comes before any await, so that a write that is not awaited stays in its transaction.
  internals().documents.use((context: any, next: () => Promise<any>) =>
    join(() => sign(context, next))
  );
}

/**
 * The panel fills the form of a new locale from these two answers, which are read with `db.query`.
 */
function signNewLocales({ signAnswer, signUntrusted }: PrivateFileHandlers): void {
  addAdminMiddleware('content-manager', /^(collection|single)-types\./, async (ctx, next) => {
    await next();
    const meta = (ctx.body as any)?.meta;
    if (meta?.availableLocales?.length > 0)
      meta.availableLocales = await signAnswer(ctx.params.model, meta.availableLocales);
  });
  addAdminMiddleware('i18n', /^content-types\.getNonLocalizedAttributes$/, async (ctx, next) => {
    await next();
    const [{ model, id }, body] = [bodyOf(ctx), ctx.body as any];
    if (!body?.nonLocalizedFields) return;
    const signed = await signUntrusted(model, { ...body.nonLocalizedFields, id: Number(id) });
    delete signed.id;
    body.nonLocalizedFields = signed;
  });
}

/** Signs the results of `load`, which returns one field's value without its entry. */
function signLoads({ signAnswer }: PrivateFileHandlers): void {
  const signField = async (uid: string, field: string, value: unknown): Promise<unknown> =>
    (await signAnswer(uid, { [field]: value }))[field];
  internals().entityService.decorate((service: any) => ({
    async load(uid: string, entity: unknown, field: string, ...args: unknown[]) {
      return signField(uid, field, await service.load.call(this, uid, entity, field, ...args));
    },
  }));
  if (!internals().plugin('graphql')) return;
  // GraphQL loads each relation and component by itself, and sanitizes few of them.
  patch(ENTITY_MANAGER, 'load', async (original, uid, entity, field, ...args) => {
    const value = await original(uid, entity, field, ...args);
    const isForGraphql = typeof field === 'string' && isGraphqlRequest(currentRequest());
    return isForGraphql ? signField(uid, field, value) : value;
  });
}

/**
 * Adds `gate` when Strapi mounts its routes. That happens after the self-test, as the server begins
 * to listen, so this patch has its own check.
 */
function mountGate({ gate }: PrivateFileHandlers): void {
  const strapi = internals();
  let mounted = false;
  patch(SERVER, 'mount', (original) => {
    mounted = true;
    strapi.server.use(async (ctx: RequestContext, next: () => Promise<unknown>) => {
      await gate(ctx);
      return next();
    });
    return original();
  });
  strapi.server.httpServer.once('listening', () => {
    if (!mounted) strapi.stopWithError(unsupported('strapi.server.mount before it listens'));
  });
}

/**
 * Signs file URLs in responses. Strapi does so only for a private provider, and only in some
 * responses.
 */
export function patchPrivateFiles(handlers: PrivateFileHandlers): void {
  mountGate(handlers);
  patchUploadServices(handlers);
  signDocuments(handlers);
  signNewLocales(handlers);
  signLoads(handlers);
  // This covers rows that were read with `db.query`, such as the accounts of Users & Permissions.
  internals().sanitizers.add(
    'content-api.output',
    (schema: any) => (data: unknown) => handlers.signUntrusted(schema.uid, data)
  );
}
