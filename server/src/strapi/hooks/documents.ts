import { isDeepStrictEqual } from 'node:util';

import type { Data } from '../app/entries';
import { internals } from '../host/host';
import { keepingLinks } from '../database/marks';
import { join } from '../database/work';
import type { Call, ReadMethod } from './entity-manager';
import { patch } from './patch';
import { part, VALIDATOR } from './places';
import { unsupported } from '../host/wrap';

export interface DocumentCall {
  uid: string;
  action: string;
  params: { documentId?: unknown; status?: unknown; locale?: unknown; data?: unknown };
  /** `changes` to the parameters hold for this call alone, and outer middlewares do not see them. */
  proceed(changes?: DocumentCall['params']): Promise<unknown>;
}

export const DOCUMENT_WRITES = [
  'create',
  'clone',
  'update',
  'delete',
  'publish',
  'unpublish',
  'discardDraft',
];

async function withParams(
  context: any,
  changes: object,
  next: () => Promise<unknown>
): Promise<unknown> {
  const { params } = context;
  context.params = { ...params, ...changes };
  try {
    return await next();
  } finally {
    context.params = params;
  }
}

/** If a middleware is removed twice, Strapi removes the last one in its list, which is the plugin's. */
export function removeMiddlewaresOnce(): void {
  patch(part('documents'), 'use', (use, middleware) => {
    const remove = use(middleware);
    let removed: unknown;
    return () => (removed ??= remove() ?? true);
  });
}

/**
 * Adds a Document Service middleware that stays the innermost one: it sees the parameters as the
 * app's middlewares left them, and its transaction does not enclose their code.
 */
export function hookDocuments(
  watches: (uid: string) => boolean,
  around: (call: DocumentCall) => Promise<unknown>,
  beforeWrite: (uid: string) => Promise<void> | undefined
): void {
  const { documents } = internals();
  const middleware = (context: any, next: () => Promise<unknown>): unknown => {
    const { uid, action, params } = context;
    const act = DOCUMENT_WRITES.includes(action) ? () => keepingLinks(next) : next;
    const proceed: DocumentCall['proceed'] = (changes) =>
      changes ? withParams(context, changes, act) : act();
    const start = (): Promise<unknown> =>
      watches(uid) ? join(() => around({ uid, action, params: params ?? {}, proceed })) : proceed();
    const check = DOCUMENT_WRITES.includes(action) ? beforeWrite(uid) : undefined;
    return check?.then(start) ?? start();
  };
  let remove = documents.use(middleware);
  patch(part('documents'), 'use', (use, other) => {
    remove();
    const removeOther = use(other);
    remove = use(middleware);
    return removeOther;
  });
}

/** Whether this is the read from which publish and discardDraft copy a version. */
export const isVersionSourceRead = ({ method, params }: Call<ReadMethod>): boolean =>
  method === 'findMany' &&
  isDeepStrictEqual((params.populate as any)?.createdBy?.select, ['documentId', 'locale']);

/** For a call without that read. No start can try this, since it would publish the app's content. */
export function assertCopiedNothing({ action }: DocumentCall, result: any): void {
  if (['publish', 'discardDraft'].includes(action) && result?.entries?.length > 0)
    throw unsupported(`"${action}" that reads a document in a way that the plugin knows`);
}

/** Whether this is the Document Service turning the documentIds of links into ids. */
export const isIdLookup = ({ method, params }: Call<ReadMethod>): boolean =>
  method === 'findMany' &&
  !params.populate &&
  Array.isArray(params.select) &&
  // Versions of Strapi differ in where, and whether, they select the locale.
  params.select.filter((field) => field !== 'locale').join() === 'id,documentId,publishedAt';

/** Whether such a lookup is for drafts. Strapi tells the two apart by the rows' `publishedAt`. */
export const looksUpDrafts = ({ params }: Call<ReadMethod>): boolean =>
  params.where?.publishedAt === null;

/** Whether this is the read of the document that is being cloned. */
export const isCloneSourceRead = (
  { method, params }: Call<ReadMethod>,
  documentId: unknown
): boolean =>
  method === 'findMany' && Boolean(params.populate) && params.where?.documentId === documentId;

/** Whether this has the shape of the read from which Strapi fills the payload of an event. */
export const isEventRead = ({ method, params }: Call<ReadMethod>): boolean =>
  method === 'findOne' &&
  Object.keys(params).join() === 'where,populate' &&
  Object.keys(params.where ?? {}).join() === 'id';

export interface Validation {
  uid: string;
  data: Data;
  /** Drafts are not checked for unique values. */
  draft: boolean;
  /** The row being updated. */
  entity?: { id: number };
  /** `owner` names the relation that the plugin writes, and fills in if it is missing. */
  proceed(owner?: { attribute: string; trusted: boolean; draft: boolean }): Promise<unknown>;
}

function withOptional(model: any, name: string): object {
  const attribute = model.attributes[name];
  if (!attribute?.required) return model;
  return {
    ...model,
    attributes: { ...model.attributes, [name]: { ...attribute, required: false } },
  };
}

export function hookValidator(around: (validation: Validation) => Promise<unknown>): void {
  for (const method of ['validateEntityCreation', 'validateEntityUpdate']) {
    patch(VALIDATOR, method, (original, model, data, options, entity) => {
      return around({
        uid: model.uid,
        data: data ?? {},
        draft: options?.isDraft ?? false,
        entity,
        async proceed(owner) {
          if (!owner) return original(model, data, options, entity);
          const { attribute, trusted, draft } = owner;
          const asked = { ...options, isDraft: draft };
          const relaxed = withOptional(model, attribute);
          if (!trusted || !(attribute in data)) return original(relaxed, data, asked, entity);
          // Leaving it out saves Strapi's query for whether its target exists.
          const { [attribute]: value, ...rest } = data;
          return { ...(await original(relaxed, rest, asked, entity)), [attribute]: value };
        },
      });
    });
  }
}
