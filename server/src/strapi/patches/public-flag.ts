import { fromJson } from '../../common/json';
import { FILE } from '../../common/uids';
import { currentRequest } from '../app/request';
import { createSlot } from '../host/context';
import { refusal } from '../host/errors';
import { internals } from '../host/host';

// Strapi's upload service copies only the keys of `fileInfo` that it knows into a file's row.

/**
 * If files are not scoped, the attribute is private and only keeps Strapi from dropping the column.
 */
export function addPublicFlag(isShown: boolean): void {
  internals().contentType(FILE).attributes.isPublic = {
    type: 'boolean',
    default: false,
    configurable: false,
    ...(!isShown && { private: true }),
  };
}

/**
 * The content API drops unknown keys before it calls the service, so they are read from the
 * request.
 */
function sentInfo(file?: unknown): any {
  const ctx: any = currentRequest();
  const { type, pluginName } = ctx?.state.route?.info ?? {};
  if (type !== 'content-api' || pluginName !== 'upload') return undefined;
  const index = file ? [ctx.request.files?.files].flat().indexOf(file) : 0;
  return fromJson([fromJson(ctx.request.body?.fileInfo)].flat()[index]);
}

/** The flag in the `fileInfo` of a sent file, or in that of an update. */
export function publicFlagIn(info: any, file?: unknown): boolean | undefined {
  const flag = info?.isPublic ?? sentInfo(file)?.isPublic ?? undefined;
  if (flag === undefined || typeof flag === 'boolean') return flag;
  // A form field such as `fileInfo[isPublic]` is always text.
  if (flag === 'true' || flag === 'false') return flag === 'true';
  throw refusal('INVALID_INPUT', '"isPublic" in "fileInfo" must be true or false.');
}

/** The flag to store with the next update of this file's row. */
const pending = createSlot<{ id: unknown; isPublic?: boolean }>();

/** Returns a function that runs `update`, and makes it also store the flag that is in `info`. */
export function subscribePublicFlag(): <R>(id: unknown, info: unknown, update: () => R) => R {
  internals().db.lifecycles.subscribe({
    models: [FILE],
    beforeUpdate({ params }: any) {
      const next = pending.get();
      if (next?.isPublic === undefined || params.where?.id !== next.id) return;
      params.data = { ...params.data, isPublic: next.isPublic };
      delete next.isPublic;
    },
  });
  return (id, info, update) => pending.run({ id, isPublic: publicFlagIn(info) }, update);
}
