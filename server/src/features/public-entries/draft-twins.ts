import { versionsAround } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import { accessibleIds } from '../../core/read/visible';
import type { Link } from '../../strapi/database/links';
import { countOf, from, type Query, run } from '../../strapi/database/sql';
import { isComponent, schemaOf } from '../../strapi/host/host';

// An entry without drafts, such as a comment, links to both versions of its target, and publishing
// the target keeps only the draft's links. A caller who reads only the published version of a
// public entry cannot link to its draft, so the plugin adds that link for them.

type Row = Record<string, unknown>;

function hasTwins(link: Link): boolean {
  const target = scopedType(link.target ?? '');
  if (!target?.public || !target.draftAndPublish) return false;
  if (link.inColumn || link.inverse || link.morphed || isComponent(link.uid)) return false;
  return !schemaOf(link.uid)?.options?.draftAndPublish;
}

/** Maps each published row in `ids` that the caller can read to its draft, if that is hidden. */
async function hiddenDrafts(uid: string, ids: number[]): Promise<Map<number, number>> {
  const versions = await versionsAround(uid, ids);
  const open = await accessibleIds(
    uid,
    versions.map(({ id }) => id)
  );
  const published = versions.filter(
    ({ id, publishedAt }) => publishedAt && ids.includes(id) && open.has(id)
  );
  return new Map(
    published.flatMap(({ id, documentId, locale }) => {
      const draft = versions.find(
        (other) => !other.publishedAt && other.documentId === documentId && other.locale === locale
      );
      return draft && !open.has(draft.id) ? [[id, draft.id]] : [];
    })
  );
}

/** Call before a tenant's write of this link is checked. Call the result after the write. */
export async function watchDraftTwins(link: Link, id: number): Promise<() => Promise<void>> {
  if (!hasTwins(link)) return async () => undefined;
  const { table, sourceColumn, targetColumn, exclusive } = link;
  const own = (): Query => from(table).where(sourceColumn, id);
  const twins = async (): Promise<Map<number, number>> =>
    hiddenDrafts(link.target as string, await run(own().pluck(targetColumn)));

  // Remove the links to hidden drafts first. They would otherwise count as other people's links,
  // which a write must not replace.
  const drafts = [...(await twins()).values()];
  const before = await run<Row[]>(own().whereIn(targetColumn, drafts));
  if (before.length > 0) await run(own().whereIn(targetColumn, drafts).delete());

  return async () => {
    for (const [published, draft] of await twins()) {
      if ((await countOf((exclusive ? from(table) : own()).where(targetColumn, draft))) > 0)
        continue;
      const [row] = await run<Row[]>(own().where(targetColumn, published));
      const kept = before.find((old) => old[targetColumn] === draft);
      await run(from(table).insert(kept ?? { ...row, id: undefined, [targetColumn]: draft }));
    }
  };
}
