import { createSlot } from '../app/context';
import type { Data } from '../app/entries';
import { internals } from '../app/host';
import { currentRequest, isGraphqlRequest, type RequestContext } from '../app/request';
import { wrap } from './wrap';

interface PrivateFileHooks {
  /** Before the router, so after every middleware that may rewrite the path. */
  gate(ctx: RequestContext): Promise<void>;
  /** Changes the addresses in one entry of this type, or in a list of them, in place. */
  signAnswer(uid: string, data: unknown): Promise<void>;
  signFiles(files: Data[]): Promise<void>;
}

const WITH_ENTRIES = ['delete', 'clone', 'publish', 'unpublish', 'discardDraft'];
const LISTS = ['findMany', 'findPage', 'findAndCountPage'];

/** Strapi signs a list file by file, which would take several statements for each. */
const listing = createSlot<true>();

function hookUploadServices({ signFiles }: PrivateFileHooks): void {
  const service = (name: string): any => internals().plugin('upload').service(name);
  wrap(service('file'), 'signFileUrls', async (original, file) => {
    const signed = await original({ ...file });
    if (signed.isUrlSigned) return signed;
    const copy = { ...file };
    if (!listing.get()) await signFiles([copy]);
    return copy;
  });
  for (const method of LISTS.filter((name) => name in service('upload'))) {
    wrap(service('upload'), method, async (original, ...args) => {
      const found = await listing.run(true, () => original(...args));
      await signFiles(found.results ?? found);
      return found;
    });
  }
}

/** Strapi would sign for a private provider, but only media fields, and only in some answers. */
export function hookPrivateFiles(hooks: PrivateFileHooks): void {
  const strapi = internals();
  wrap(strapi.server, 'mount', (original) => {
    strapi.server.use(async (ctx: RequestContext, next: () => Promise<unknown>) => {
      await hooks.gate(ctx);
      return next();
    });
    return original();
  });

  hookUploadServices(hooks);
  strapi.documents.use(async ({ uid, action }: any, next: () => Promise<any>) => {
    const result = await next();
    await hooks.signAnswer(uid, WITH_ENTRIES.includes(action) ? result?.entries : result);
    return result;
  });
  // For what was read by `db.query`, as the accounts of Users & Permissions are.
  strapi.sanitizers.add('content-api.output', (schema: any) => async (data: unknown) => {
    await hooks.signAnswer(schema.uid, data);
    return data;
  });
  // GraphQL loads each relation and component by itself, and sanitizes few of them.
  wrap(strapi.db.entityManager, 'load', async (original, uid, entity, field, ...args) => {
    const value = await original(uid, entity, field, ...args);
    if (typeof field === 'string' && isGraphqlRequest(currentRequest()))
      await hooks.signAnswer(uid, { [field]: value });
    return value;
  });
}
