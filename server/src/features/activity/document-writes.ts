import type { ActivityVerb } from '../../common/activity';
import { isRecord, unique } from '../../common/collections';
import { scopedType } from '../../core/plan/registry';
import { type DocumentWrite, documentWrite } from '../../core/write/state';
import type { WriteSteps } from '../../core/write/steps';
import type { Data } from '../../strapi/app/entries';
import { currentRequest } from '../../strapi/app/request';
import type { ReadEvent } from '../../strapi/patches/row-steps';
import { changedColumns, changedLinks } from './changed-fields';
import { happening, isRecorded, onlyLocale, recordDocuments } from './entries';
import { recordRow } from './insert';

// One action of the Document Service writes many rows. The steps note what it does to the
// document's own rows, and its one record follows at the end.

interface Seen {
  /** The rows that it created or updated, in order. */
  written: Array<{ id: number; isNew: boolean; locale: unknown }>;
  deleted: unknown[];
  /** What it saved in an existing draft, as the app's hooks left it. */
  saved?: { id: number; data: Data };
  columns: string[];
  /** The rows of this type that Strapi has read, which it does before and after an update. */
  reads: Data[];
}

const seenIn = new WeakMap<DocumentWrite, Seen>();

/** Only the Content Manager's reads are whole. Any other caller can filter what a write populates. */
export function noteRead(uid: string, { result }: ReadEvent): void {
  const write = isRecord(result) ? documentWrite.get() : undefined;
  if (write?.uid !== uid || write.copying) return;
  if (currentRequest()?.state.route?.info?.pluginName === 'content-manager')
    seenIn.get(write)?.reads.push(result as Data);
}

function changedFields(uid: string, { saved, columns, reads }: Seen, sent: unknown): string[] {
  if (!saved) return [];
  const [before, ...later] = reads.filter(({ id }) => id === saved.id);
  // By the time it is saved, a component is only an id. Its own fields are in what was sent.
  const data = { ...saved.data, ...(isRecord(sent) && sent) };
  return unique([...columns, ...changedLinks(uid, { sent: data, before, after: later.at(-1) })]);
}

const VERBS: Record<string, ActivityVerb | undefined> = {
  publish: 'publish',
  unpublish: 'unpublish',
  discardDraft: 'discard',
  delete: 'delete',
};

/** Undefined for a save that changed nothing. A new locale counts as a creation. */
function verbOf(write: DocumentWrite, seen: Seen, fields: string[]): ActivityVerb | undefined {
  if (write.action in VERBS) return VERBS[write.action];
  if (seen.written[0]?.isNew) return 'create';
  if (fields.length > 0) return 'update';
  return write.willCopy ? 'publish' : undefined;
}

async function recordDocument(write: DocumentWrite, seen: Seen, sent: unknown): Promise<void> {
  const { uid, versions, willCopy } = write;
  const fields = changedFields(uid, seen, sent);
  const verb = verbOf(write, seen, fields);
  if (!verb) return;
  const what = happening(uid, verb, fields);
  const row = seen.written.at(-1);
  if (row) {
    const locale = onlyLocale(seen.written.map((one) => one.locale));
    const published = willCopy && (verb === 'create' || verb === 'update');
    return recordRow(what, { id: row.id, locale, details: published ? { published } : {} });
  }
  // A deleted group gets its record in deleted-groups.ts, and a deleted organization has no activity.
  if (scopedType(uid))
    await recordDocuments(
      what,
      versions.filter(({ id }) => seen.deleted.includes(id))
    );
}

export const documentSteps: WriteSteps = {
  document(write, call) {
    if (!isRecorded(write.uid)) return undefined;
    const seen: Seen = { written: [], deleted: [], columns: [], reads: [] };
    seenIn.set(write, seen);
    return Promise.resolve(() => recordDocument(write, seen, call.params.data));
  },

  statement(statement, { ownDocument, query }) {
    const seen = ownDocument && seenIn.get(ownDocument);
    if (!seen) return undefined;
    if (statement.type === 'delete') seen.deleted.push(query?.params.where?.id);
    if (statement.type === 'update' && !ownDocument.copying)
      seen.columns.push(...changedColumns(statement));
    return undefined;
  },

  relations({ id, creating, data }, _, { ownDocument }) {
    const seen = ownDocument && seenIn.get(ownDocument);
    if (!seen) return undefined;
    const stored = ownDocument.versions.find((version) => version.id === id);
    seen.written.push({ id, isNew: creating, locale: data.locale ?? stored?.locale });
    if (!creating && !ownDocument.copying) seen.saved = { id, data };
    return undefined;
  },
};
