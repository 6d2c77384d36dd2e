import { bodyOf, currentRequest, isGraphqlRequest, type RequestContext } from '../app/request';
import { providerDefines } from '../app/stored-files';
import { currentTransaction } from '../database/sql';
import { join } from '../database/work';
import { internals } from '../host/host';
import { unsupported } from '../host/wrap';
import { patch } from './patch';
import { ENTITY_MANAGER, SERVER, uploadService } from './places';
import { addAdminMiddleware } from './served-routes';

type Sign = (uid: string, data: unknown) => Promise<any>;

/** Each that signs takes one row or a list, and gives a copy. With a public provider it changes nothing. */
interface PrivateFileHooks {
  /** False with a public provider, whose answers stay as Strapi gives them. */
  isSigning(): Promise<boolean>;
  /** Before the router, so after every middleware that may rewrite the path. */
  gate(ctx: RequestContext): Promise<void>;
  signFiles(files: unknown): Promise<unknown>;
  signAnswer: Sign;
  signUntrusted: Sign;
  withPlainAddresses(uid: string, data: unknown): Promise<unknown>;
}

const WITH_ENTRIES = ['delete', 'clone', 'publish', 'unpublish', 'discardDraft'];

/**
 * Strapi signs a list by one call for each file, which would take several statements each. The
 * result collects the calls that one caller makes side by side, and signs their files together.
 */
function inOneBatch(signFiles: PrivateFileHooks['signFiles']): (file: unknown) => Promise<unknown> {
  const open = new Map<unknown, { files: unknown[]; signed: Promise<any> }>();
  return async (file) => {
    // A batch must read in the transaction of each of its calls.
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

function hookUploadServices({ isSigning, signFiles }: PrivateFileHooks): void {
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

function hookDocumentService({ signAnswer, withPlainAddresses }: PrivateFileHooks): void {
  // Strapi's middleware for a private provider would also sign any URL that is pasted into a text.
  if (providerDefines('isPrivate'))
    patch(uploadService('extensions'), 'signFileUrlsOnDocumentService', async () => undefined);
  const sign = async (context: any, next: () => Promise<any>): Promise<unknown> => {
    const { uid, action, params } = context;
    // Before the validation, for which signatures could make a text too long.
    const data = await withPlainAddresses(uid, params?.data);
    if (data !== params?.data) context.params = { ...params, data };
    const result = await next();
    if (!WITH_ENTRIES.includes(action)) return signAnswer(uid, result);
    return result && { ...result, entries: await signAnswer(uid, result.entries) };
  };
  // Joined at once, so that a write which is not awaited stays in the transaction that it began in.
  internals().documents.use((context: any, next: () => Promise<any>) =>
    join(() => sign(context, next))
  );
}

/** The panel fills the form of a new locale from these two answers, which are read with `db.query`. */
function hookNewLocales({ signAnswer, signUntrusted }: PrivateFileHooks): void {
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

/** `load` gives the value of one field, without its entry. */
function hookLoads({ signAnswer }: PrivateFileHooks): void {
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

/** Strapi mounts its routes as it begins to listen, which is after the self-test. */
function hookGate({ gate }: PrivateFileHooks): void {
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

/** Strapi signs only for a private provider, and only in some answers. */
export function hookPrivateFiles(hooks: PrivateFileHooks): void {
  hookGate(hooks);
  hookUploadServices(hooks);
  hookDocumentService(hooks);
  hookNewLocales(hooks);
  hookLoads(hooks);
  // For what was read by `db.query`, as the accounts of Users & Permissions are.
  internals().sanitizers.add(
    'content-api.output',
    (schema: any) => (data: unknown) => hooks.signUntrusted(schema.uid, data)
  );
}
