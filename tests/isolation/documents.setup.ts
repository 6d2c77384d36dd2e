import { addFrench } from '../support/locales';
import { scoped, uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

export const app = useSharedApp(scoped);

beforeAll(() => addFrench(app));

/** The group of every version of a document, by its declared relation. */
export const groupsOf = async (type, { documentId }) =>
  (
    await app.run(
      (strapi, uid, documentId) =>
        strapi.db.query(uid).findMany({ where: { documentId }, populate: ['userGroup'] }),
      uid(type),
      documentId
    )
  ).map(({ userGroup }) => userGroup?.name);
