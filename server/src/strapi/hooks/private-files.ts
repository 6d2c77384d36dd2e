import { createSlot } from '../host/context';
import { internals } from '../host/host';
import { currentRequest, isGraphqlRequest, type RequestContext } from '../app/request';
import { join } from '../database/work';
import { patch } from './patch';
import { controller, ENTITY_MANAGER, panelService, part, SERVER, uploadService } from './places';
import { unsupported } from '../host/wrap';

/** Each that signs takes one row or a list, and gives a copy. */
interface PrivateFileHooks {
  /** False with a public provider, whose answers stay as Strapi gives them. */
  isSigning(): Promise<boolean>;
  /** Before the router, so after every middleware that may rewrite the path. */
  gate(ctx: RequestContext): Promise<void>;
  signFiles(files: unknown): Promise<unknown>;
  signAnswer(uid: string, data: unknown): Promise<any>;
  signUntrusted(uid: string, data: unknown): Promise<unknown>;
  withPlainAddresses(uid: string, data: unknown): Promise<unknown>;
}

const WITH_ENTRIES = ['delete', 'clone', 'publish', 'unpublish', 'discardDraft'];
const WRITES = ['upload', 'updateFileInfo', 'replace'];
const LISTS = ['findMany', 'findPage', 'findAndCountPage'];

/** Strapi signs a list file by file, which would take several statements for each. */
const listing = createSlot<true>();

function hookUploadServices({ isSigning, signFiles }: PrivateFileHooks): void {
  patch(uploadService('file'), 'signFileUrls', async (original, file) => {
    if (!(await isSigning())) return original(file);
    const signed = await original({ ...file });
    if (signed.isUrlSigned) return signed;
    return listing.get() ? file : signFiles(file);
  });
  for (const method of LISTS.filter((name) => name in uploadService('upload').find())) {
    patch(uploadService('upload'), method, async (original, ...args) => {
      if (!(await isSigning())) return original(...args);
      const found = await listing.run(true, () => original(...args));
      return found.results
        ? { ...found, results: await signFiles(found.results) }
        : signFiles(found);
    });
  }
  for (const method of WRITES) {
    patch(uploadService('upload'), method, async (original, ...args) => {
      const written = await original(...args);
      return (await isSigning()) ? signFiles(written) : written;
    });
  }
  // Strapi AI fetches the pictures that it describes from their addresses.
  const captions = uploadService('aiMetadata');
  if (captions.find()?.processFiles)
    patch(captions, 'processFiles', async (original, files, ...args) =>
      original((await isSigning()) ? await signFiles(files) : files, ...args)
    );
}

function hookDocumentService({ signAnswer, withPlainAddresses }: PrivateFileHooks): void {
  // `signAnswer` takes its place, since it also signs any address that is pasted into a text.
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

/** The panel fills the form of a new locale from these two, which read with `db.query`. */
function hookNewLocales({ signAnswer, signUntrusted }: PrivateFileHooks): void {
  patch(panelService('document-metadata'), 'getAvailableLocales', async (original, uid, ...args) =>
    signAnswer(uid, await original(uid, ...args))
  );
  if (!internals().plugin('i18n')) return;
  patch(
    controller('plugin::i18n.content-types'),
    'getNonLocalizedAttributes',
    async (original, ctx) => {
      await original(ctx);
      const { model, id } = ctx.request.body;
      if (!ctx.body?.nonLocalizedFields) return;
      const signed: any = await signUntrusted(model, {
        ...ctx.body.nonLocalizedFields,
        id: Number(id),
      });
      delete signed.id;
      ctx.body.nonLocalizedFields = signed;
    }
  );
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
export function hookPrivateFiles(given: PrivateFileHooks): void {
  const strapi = internals();
  const ifSigning =
    (sign: PrivateFileHooks['signAnswer']): PrivateFileHooks['signAnswer'] =>
    async (uid, data) =>
      (await given.isSigning()) ? sign(uid, data) : data;
  const hooks = {
    ...given,
    signAnswer: ifSigning(given.signAnswer),
    signUntrusted: ifSigning(given.signUntrusted),
  };
  hookGate(hooks);
  hookUploadServices(hooks);
  hookDocumentService(hooks);
  hookNewLocales(hooks);
  // For what was read by `db.query`, as the accounts of Users & Permissions are.
  strapi.sanitizers.add(
    'content-api.output',
    (schema: any) => (data: unknown) => hooks.signUntrusted(schema.uid, data)
  );
  patch(part('entityService'), 'load', async (original, uid, entity, field, ...args) => {
    const value = await original(uid, entity, field, ...args);
    return (await hooks.signAnswer(uid, { [field]: value }))[field];
  });
  // GraphQL loads each relation and component by itself, and sanitizes few of them.
  patch(ENTITY_MANAGER, 'load', async (original, uid, entity, field, ...args) => {
    const value = await original(uid, entity, field, ...args);
    if (typeof field !== 'string' || !isGraphqlRequest(currentRequest())) return value;
    return (await hooks.signAnswer(uid, { [field]: value }))[field];
  });
}
