import type { Data } from './entries';
import { internals } from './host';

const contentTypes = (): any => internals().plugin('i18n').service('content-types');

/** A row's components and media that all locales share, without running the app's lifecycle hooks. */
export async function sharedLinksOf(uid: string, id: number): Promise<Data> {
  const populate: string[] = contentTypes().getNestedPopulateOfNonLocalizedAttributes(uid);
  const row = await internals()
    .db.queryBuilder(uid)
    .init({ where: { id }, populate })
    .first()
    .execute();
  const { attributes } = internals().getModel(uid);
  const holdsLinks = (name: string): boolean =>
    populate.includes(name) &&
    ['component', 'dynamiczone', 'media'].includes(attributes[name]?.type);
  return Object.fromEntries(Object.entries(row ?? {}).filter(([name]) => holdsLinks(name)));
}

/** Writes such fields into one row, as i18n does for each other locale. */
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
