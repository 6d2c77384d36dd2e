import { unique } from '../../../common/collections';
import { appLocales, canBeAdded } from '../../../strapi/app/locales';
import { refusal } from '../../../strapi/host/errors';
import { type ArchivedRow, STRAY_LOCALE } from '../archive/format';
import { isStrayLocale } from '../archive/marks';
import type { Load } from './load';

/** Refuses a locale that the exporting app had and this one lacks, and notes the strays. */
export async function checkLocales(load: Load, uid: string, rows: ArchivedRow[]): Promise<void> {
  const known = await appLocales();
  const missing: string[] = [];
  for (const { locale, [STRAY_LOCALE]: stray } of rows) {
    if (!isStrayLocale(locale, known)) continue;
    // Version 0.1.0 marked no strays, and a refusal would have no remedy for these.
    if (stray === true || !canBeAdded(locale)) load.unknownLocales.add(locale);
    else missing.push(locale);
  }
  if (missing.length === 0) return;
  const locales = unique(missing);
  throw refusal(
    'SCHEMA_DIFFERS',
    `The archive has entries of ${uid} in a locale that this app lacks: ${locales.join(', ')}. Nothing was changed. Add it under Settings > Internationalization.`,
    { locales }
  );
}
