import { unique } from '../../../common/collections';
import { appLocales, canBeAdded } from '../../../strapi/app/locales';
import { refusal } from '../../../strapi/host/errors';
import { type ArchivedRow, STRAY_LOCALE } from '../archive/format';
import { isStrayLocale } from '../archive/marks';
import type { Load } from './load';

/**
 * Refuses a locale that the exporting app had and this one lacks. A stray locale, which the
 * exporting app lacked too, is only reported.
 */
export async function checkLocales(load: Load, uid: string, rows: ArchivedRow[]): Promise<void> {
  const known = await appLocales();
  const missing: string[] = [];
  for (const { locale, [STRAY_LOCALE]: stray } of rows) {
    if (!isStrayLocale(locale, known)) continue;
    // Archives of version 0.1.0 do not mark stray locales. So also accept a locale that cannot be
    // added to Strapi, because the user could do nothing about a refusal.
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
