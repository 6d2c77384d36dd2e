import { idsByModel, keyOf, type RowKey } from '../../common/rows';
import { currentAccess } from '../../core/context/current-access';
import { ownersOf } from '../../core/ownership/entry-owners';
import { type Version, versionsAround } from '../../core/ownership/versions';
import { scopedType, scopedTypes } from '../../core/plan/registry';
import { type Step, stepSql, tenantLinksOf } from '../../core/plan/tenant-links';
import type { Write } from '../../core/write/state';
import { partsOf, withEntries } from '../../strapi/database/parts';
import { from, run } from '../../strapi/database/sql';
import { libraryIds } from './libraries';
import { leadsToLibrary } from './linkable';
import { isSubmission } from './submissions';

// Strapi links a draft to drafts. Two kinds of link end up at the wrong version, and are repointed
// after the write. A link to a library's draft, which is private, moves to the published version. A
// submitted draft's link to a published version, which is all that its sender could see, moves to
// the draft.

type ShouldRepoint = (target: Version) => boolean;

async function repointStep(
  step: Step,
  sources: number[],
  shouldRepoint: ShouldRepoint
): Promise<void> {
  const { table, sourceColumn, targetColumn } = step.link;
  const rows = await run<Array<{ id: number; source: number; target: number }>>(
    from(`${table} as l`)
      .select({ id: 'l.id', source: `l.${sourceColumn}`, target: `l.${targetColumn}` })
      .whereRaw(stepSql(step))
      .whereIn(`l.${sourceColumn}`, sources)
  );
  const versions = await versionsAround(
    step.target,
    rows.map(({ target }) => target)
  );
  for (const { id, source, target } of rows) {
    const linked = versions.find((version) => version.id === target);
    if (!linked || !shouldRepoint(linked)) continue;
    const twin = versions.find(
      ({ documentId, locale, publishedAt }) =>
        documentId === linked.documentId &&
        locale === linked.locale &&
        !publishedAt !== !linked.publishedAt
    );
    if (!twin) continue;
    const hasBoth = rows.some((other) => other.source === source && other.target === twin.id);
    const row = from(table).where({ id });
    await run(hasBoth ? row.delete() : row.update({ [targetColumn]: twin.id }));
  }
}

async function repointLinks(
  row: RowKey,
  wanted: (step: Step) => boolean,
  shouldRepoint: ShouldRepoint
): Promise<void> {
  const stepsOf = (uid: string): Step[] =>
    tenantLinksOf(uid).filter((step) => scopedType(step.target)?.draftAndPublish && wanted(step));
  for (const { uid, ids } of idsByModel(await partsOf([row], (part) => stepsOf(part).length > 0)))
    for (const step of stepsOf(uid)) await repointStep(step, ids, shouldRepoint);
}

async function librariesWithDrafts(): Promise<number[]> {
  if (!scopedTypes().some((type) => type.library && type.draftAndPublish)) return [];
  const { everything, libraries = [] } = await currentAccess();
  return everything ? libraryIds() : libraries;
}

/** Call after the links of an entry are written, or those of a directly written component. */
export async function settleLinkStatus(row: RowKey, { ownDocument }: Write): Promise<void> {
  const libraries = await librariesWithDrafts();
  const isSubmittedDraft = isSubmission(ownDocument) && scopedType(row.uid)?.draftAndPublish;
  if (libraries.length === 0 && !isSubmittedDraft) return;
  const entry = (await withEntries([row])).get(keyOf(row))?.entry;
  const own = entry && (await ownersOf([entry])).get(keyOf(entry))?.organization;
  if (!own) return;

  const isLibraryDraft: ShouldRepoint = ({ organization, publishedAt }) =>
    !publishedAt && organization !== own && libraries.includes(organization ?? 0);
  if (libraries.length > 0) await repointLinks(row, leadsToLibrary, isLibraryDraft);
  if (!isSubmittedDraft) return;
  const isOwnPublished: ShouldRepoint = ({ organization, publishedAt }) =>
    Boolean(publishedAt) && organization === own;
  await repointLinks(row, () => true, isOwnPublished);
}
