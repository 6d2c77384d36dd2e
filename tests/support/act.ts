import { uid } from './schemas';

/** Calls the Document Service in a custom controller, as `who`. */
export const act = (who, type, action, params) =>
  who.run(
    (strapi, uid, action, params) => strapi.documents(uid)[action](params),
    uid(type),
    action,
    params
  );
