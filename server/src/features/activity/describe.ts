import { groupBy, unique } from '../../common/collections';
import { scopedType } from '../../core/plan/registry';
import { matchingIds } from '../../strapi/app/entries';
import { titleFieldOf, whereReadable } from '../../strapi/app/titles';
import { ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { from, run, tableOf } from '../../strapi/database/sql';
import { columnOf } from '../../strapi/host/host';
import type { ActivityRecord } from '../../types';
import { groupsByDocumentId } from '../organizations/groups';
import { deletedGroupsOf } from './deleted-groups';
import type { Stored } from './pages';

interface Titled {
  id: number;
  documentId: string;
  locale: string | null;
  title: string | null;
}

/**
 * A title is a value, so no record stores it. This reads the current ones of the documents that are
 * still in the organization, as far as the caller may read them there. Drafts come first.
 */
async function titlesOf(
  uid: string,
  documentIds: string[],
  organization: number
): Promise<Titled[]> {
  const field = scopedType(uid) && titleFieldOf(uid);
  const where = field && (await whereReadable(uid, field));
  if (!where) return [];
  const rows = await run<Titled[]>(
    from(tableOf(uid))
      .select({ documentId: 'document_id', title: columnOf(uid, field) }, 'id', 'locale')
      .whereIn('document_id', documentIds)
      .where(ORGANIZATION_COLUMN, organization)
      .orderByRaw('case when published_at is null then 0 else 1 end, id')
  );
  if (rows.length === 0) return [];
  const readable = new Set(
    await matchingIds(uid, { $and: [{ id: rows.map(({ id }) => id) }, where] })
  );
  return rows.filter(({ id }) => readable.has(id));
}

async function titleFinder(
  page: Stored[],
  organization: number
): Promise<(record: Stored) => string | null> {
  const types = new Map<string | null, Map<string | null, Titled[]>>();
  for (const [uid, records] of groupBy(page, ({ contentType }) => contentType)) {
    const documentIds = unique(records.flatMap(({ subject }) => subject ?? []));
    const rows = uid ? await titlesOf(uid, documentIds, organization) : [];
    types.set(
      uid,
      groupBy(rows, ({ documentId }) => documentId)
    );
  }
  return ({ contentType, subject, subjectLocale }) => {
    const versions = types.get(contentType)?.get(subject) ?? [];
    return (versions.find(({ locale }) => locale === subjectLocale) ?? versions[0])?.title ?? null;
  };
}

/** Turns stored records of one organization into what the caller is shown. */
export async function describe(
  page: Stored[],
  { id: own, organization, name }: { id: number; organization: string; name: string | null }
): Promise<ActivityRecord[]> {
  const titleOf = await titleFinder(page, own);
  const wanted = unique(page.flatMap(({ owningGroup }) => owningGroup ?? []));
  const groups = (await groupsByDocumentId(wanted)).filter((group) => group.organization === own);
  const deleted = groups.length < wanted.length ? await deletedGroupsOf(organization) : [];
  const groupNames = new Map<string | null, string | null>(
    [...deleted, ...groups].map(({ documentId, name }) => [documentId, name])
  );
  return page.map((stored) => {
    const { id, action, actorKind: kind, owningGroup, contentType, subject } = stored;
    const hasName = kind !== 'platform' && kind !== 'visitor';
    const title = subject === organization ? name : titleOf(stored);
    const current = action.startsWith('group.') ? groupNames.get(subject) : title;
    return {
      id,
      at: new Date(stored.createdAt).toISOString(),
      action,
      actor: { kind, documentId: hasName ? stored.actor : null, name: stored.actorName },
      userGroup: owningGroup
        ? { documentId: owningGroup, name: groupNames.get(owningGroup) ?? null }
        : null,
      contentType,
      subject,
      name: stored.subjectName ?? current ?? null,
      locale: stored.subjectLocale,
      fields: JSON.parse(stored.changedFields ?? '[]'),
      details: JSON.parse(stored.details ?? '{}'),
    };
  });
}
