import { isRecord } from './collections';
import { FILE, FOLDER } from './uids';

/** The entry, file or folder that an event is about. */
export interface Subject {
  uid: string;
  /** The key of the payload that contains it. */
  key: string;
  /** Empty if it was deleted before Strapi read it for the event, and for a list of folders. */
  row: Record<string, unknown>;
}

function placeIn(event: string, { uid, entity }: Record<string, unknown>): string[] {
  if (event.startsWith('media.')) return [FILE, 'media'];
  if (event.startsWith('media-folder.')) return [FOLDER, 'folder'];
  if (typeof uid !== 'string') return [];
  if (event.startsWith('entry.')) return [uid, 'entry'];
  // Review workflows call the entry "entity".
  return entity ? [uid, 'entity'] : [];
}

export function subjectOf(event: string, payload: Record<string, unknown>): Subject | undefined {
  const [uid, key] = placeIn(event, payload);
  const row = payload[key];
  return uid ? { uid, key, row: isRecord(row) ? row : {} } : undefined;
}
