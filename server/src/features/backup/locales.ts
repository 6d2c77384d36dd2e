import { type ArchivedRow, STRAY_LOCALE } from './archive/format';
import { unique } from '../../common/collections';
import { refusal } from '../../strapi/host/errors';
import { appLocales, canBeAdded } from '../../strapi/app/locales';
import type { Load } from './import/load';

// Strapi saves an entry under any `?locale=`, whether the app has that locale or not.

const isOutside = (locale: unknown, known: string[]): locale is string =>
  typeof locale === 'string' && locale !== '' && !known.includes(locale);

export const markStrayLocale = (row: ArchivedRow, known: string[]): ArchivedRow =>
  isOutside(row.locale, known) ? { ...row, [STRAY_LOCALE]: true } : row;

/** Refuses a locale that the exporting app had and this one lacks, and notes the strays. */
export async function checkLocales(load: Load, uid: string, rows: ArchivedRow[]): Promise<void> {
  const known = await appLocales();
  const missing: string[] = [];
  for (const { locale, [STRAY_LOCALE]: stray } of rows) {
    if (!isOutside(locale, known)) continue;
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
