import { batches } from '../../../common/collections';
import { rowKeys } from '../../../common/rows';
import { FILE } from '../../../common/uids';
import { scopedType } from '../../../core/plan/registry';
import { tenantTypes } from '../../../core/plan/tenant-links';
import { pagesOf } from '../../../strapi/database/pages';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { statisticsKeeper } from '../../../strapi/database/statistics';
import { TEXT_FILES, type TextFile, textFiles } from '../../../strapi/database/text-files';
import { atomically } from '../../../strapi/database/transactions';
import { allModels, contentTypeSchemas, host } from '../../../strapi/host/host';
import { recordTexts } from './text-records';
import { entryOf } from './text-uses';
import { hasFileTexts, richAttributes } from './texts';

const PROGRESS_INTERVAL_MS = 2000;

/**
 * The rich text attributes whose files are recorded. If this list changes, all texts are searched
 * again.
 */
export const recordedTexts = (): string[] =>
  (scopedType(FILE) ? allModels() : [])
    .flatMap((uid) => richAttributes(uid).map((name) => `${uid}.${name}`))
    .sort();

/**
 * Records the files in texts that were written without the plugin. Their writers are unknown, so
 * they are trusted.
 */
export async function recordAllTexts(): Promise<void> {
  if (!scopedType(FILE)) return;
  const noteGrowth = statisticsKeeper();
  for (const uid of Object.keys(contentTypeSchemas()).filter(hasFileTexts)) {
    let [done, reportedAt] = [0, Date.now()];
    for await (const page of pagesOf(from(`${tableOf(uid)} as v`))) {
      const entries = rowKeys(
        uid,
        page.map(({ id }) => id)
      );
      await atomically(() => recordTexts(entries, async (files) => new Set(files)));
      await noteGrowth(TEXT_FILES, page.length);
      done += page.length;
      if (Date.now() - reportedAt < PROGRESS_INTERVAL_MS) continue;
      reportedAt = Date.now();
      host().log.info(`[tenancy] ${uid}: ${done} entries searched for files so far`);
    }
    const entry = from(`${tableOf(uid)} as v`)
      .select('v.id')
      .whereRaw('?? = ??', ['v.id', `${TEXT_FILES}.entry_id`]);
    await run(textFiles().where({ content_type: uid }).whereNotExists(entry).delete());
  }
}

/**
 * Records the texts of shared entries again. Version 0.2.0 also recorded their private texts, and a
 * text that is not private could inherit the decisions made for those.
 */
export async function reviseSharedTexts(): Promise<void> {
  const records = await run<TextFile[]>(textFiles().whereNotIn('content_type', tenantTypes()));
  for (const batch of batches(records))
    await atomically(() => recordTexts(batch.map(entryOf), async () => new Set()));
}
