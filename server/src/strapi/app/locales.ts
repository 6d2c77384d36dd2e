import { LOCALE } from '../../common/uids';
import { from, run, tableOf } from '../database/sql';
import { internals } from '../host/host';
import type { Data } from './entries';

const contentTypes = (): any => internals().plugin('i18n').service('content-types');

export const isLocalized = (uid: string): boolean =>
  contentTypes().isLocalizedContentType(internals().getModel(uid));

export const appLocales = (): Promise<string[]> =>
  run(from(tableOf(LOCALE)).orderBy('id').pluck('code'));

/** Lists locales for a message, by the names that the admin panel shows. */
export async function localeNames(codes: string[]): Promise<string> {
  const rows = await run<Array<{ code: string; name: string | null }>>(
    from(tableOf(LOCALE)).select('code', 'name')
  );
  return codes.map((code) => rows.find((row) => row.code === code)?.name || code).join(', ');
}

export function afterNewLocale(listener: () => Promise<void>): void {
  internals().db.lifecycles.subscribe({ models: [LOCALE], afterCreate: listener });
}

/** The populate paths of the components and media that all locales share. */
function sharedLinkPaths(uid: string): string[] {
  const { attributes } = internals().getModel(uid);
  const paths: string[] = contentTypes().getNestedPopulateOfNonLocalizedAttributes(uid);
  return paths.filter((path) =>
    ['component', 'dynamiczone', 'media'].includes(attributes[path.split('.')[0]]?.type)
  );
}

export const sharesLinks = (uid: string): boolean => sharedLinkPaths(uid).length > 0;

/** Reads a row's components and media that all locales share. Runs no lifecycle hooks. */
export async function sharedLinksOf(uid: string, id: number): Promise<Data> {
  const populate = sharedLinkPaths(uid);
  const row = await internals()
    .db.queryBuilder(uid)
    .init({ where: { id }, populate })
    .first()
    .execute();
  return Object.fromEntries(Object.entries(row ?? {}).filter(([name]) => populate.includes(name)));
}

/** By id, the values that i18n would copy from these rows. Runs no lifecycle hooks. */
export async function sharedFieldsOf(uid: string, ids: number[]): Promise<Map<number, Data>> {
  const rows: Array<Data & { id: number }> = await internals()
    .db.queryBuilder(uid)
    .init({ where: { id: ids }, populate: sharedLinkPaths(uid) })
    .execute();
  const model = internals().getModel(uid);
  return new Map(
    rows.map((row) => [row.id, contentTypes().copyNonLocalizedAttributes(model, row)])
  );
}

export async function hasOtherLocales(uid: string, { documentId, locale }: Data): Promise<boolean> {
  const others = from(tableOf(uid)).where({ document_id: documentId }).whereNot({ locale });
  return (await run(others.first('id'))) !== undefined;
}

/** Writes shared components and media into one row, as i18n does for each other locale. */
export async function writeSharedLinks(uid: string, id: number, fields: Data): Promise<void> {
  const strapi = internals();
  const row = await strapi.db.queryBuilder(uid).where({ id }).first().execute();
  const data = await strapi.documents.utils.transformData(
    contentTypes().copyNonLocalizedAttributes(strapi.getModel(uid), fields),
    {
      uid,
      status: row.publishedAt ? 'published' : 'draft',
      locale: row.locale,
      allowMissingId: true,
    }
  );
  const components = await strapi.documents(uid).updateComponents(row, data);
  await strapi.db.query(uid).updateRelations(id, { ...data, ...components });
}

/** Whether Settings > Internationalization offers this code. */
export const canBeAdded = (locale: string): boolean =>
  internals()
    .plugin('i18n')
    .service('iso-locales')
    .getIsoLocales()
    .some(({ code }: { code: string }) => code === locale);

/** The app's default locale, even if the caller's organization has set its own. */
export const appDefaultLocale = (): Promise<string> =>
  internals().store({ type: 'plugin', name: 'i18n' }).get({ key: 'default_locale' });
