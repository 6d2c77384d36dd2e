import type { ActivityAction, ActivityKind, ActivityVerb } from '../../common/activity';
import { groupBy } from '../../common/collections';
import type { Owner } from '../../common/owner';
import { FILE, FOLDER, GROUP, ORGANIZATION } from '../../common/uids';
import type { Move } from '../../core/ownership/derive';
import { scopedType } from '../../core/plan/registry';
import { type Happening, record, type Subject } from './insert';

const KINDS: Record<string, ActivityKind | undefined> = {
  [FILE]: 'file',
  [FOLDER]: 'folder',
  [GROUP]: 'group',
  [ORGANIZATION]: 'organization',
};

/** Whether writes to this type are recorded as those of entries are. */
export const isRecorded = (uid: string): boolean =>
  uid === GROUP || uid === ORGANIZATION || scopedType(uid) !== undefined;

export const happening = (
  uid: string,
  verb: ActivityVerb,
  fields?: string[]
): Happening & { uid: string } => ({
  action: `${KINDS[uid] ?? 'entry'}.${verb}` as ActivityAction,
  uid,
  fields,
  // Whoever signs up with a new organization is not its member yet.
  namedAnyway: uid === ORGANIZATION && verb === 'create' ? {} : undefined,
});

export interface WrittenRow extends Owner {
  documentId: string;
  locale?: unknown;
}

/** The locale that a write touched. Null if it touched several. */
export function onlyLocale([first, ...others]: unknown[]): string | null {
  return typeof first === 'string' && others.every((other) => other === first) ? first : null;
}

/** A bulk write of more documents than this gets one record for each group. */
const MAX_LISTED = 100;

/** Records an action on these rows, once for each document. */
export function recordDocuments(what: Happening, rows: WrittenRow[]): Promise<void> {
  const documents = [...groupBy(rows, ({ documentId }) => documentId).values()].map(
    (versions): Subject => {
      const [{ organization, group, documentId }] = versions;
      const locale = onlyLocale(versions.map((version) => version.locale));
      return { organization, group, documentId, locale };
    }
  );
  if (documents.length <= MAX_LISTED) return record(what, documents);
  const places = groupBy(documents, ({ organization, group }) => `${organization} ${group}`);
  return record(
    what,
    [...places.values()].map(([first, ...others]) =>
      others.length === 0
        ? first
        : {
            organization: first.organization,
            group: first.group,
            details: { count: others.length + 1 },
          }
    )
  );
}

/** Each end of a move gets a record of its own, which says nothing of the other end. */
export async function recordMoves(moves: Move[]): Promise<void> {
  for (const [{ uid }, own] of groupBy(moves, ({ type }) => type)) {
    const at = (end: 'from' | 'to'): WrittenRow[] =>
      own.map((move) => ({ ...move[end], documentId: move.documentId }));
    await recordDocuments(happening(uid, 'leave'), at('from'));
    await recordDocuments(happening(uid, 'arrive'), at('to'));
  }
}
