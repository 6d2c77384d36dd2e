import { uid } from './schemas';

/** Requests as the Content Manager sends them. `type` is a short name or a uid. */
export function panel(admin) {
  const full = (type) => (type.includes('.') ? type : uid(type));
  const path = (type, rest = '') => `/content-manager/collection-types/${full(type)}${rest}`;
  const post = (url, body = {}, query = undefined) => admin.send('POST', url, { body, query });

  return {
    ...admin,
    post,
    put: (url, body) => admin.send('PUT', url, { body }),
    in: (organization) => panel(admin.in(organization)),
    with: (headers) => panel(admin.with(headers)),

    list: async (type, query) => (await admin.get(path(type), query)).body.results,
    open: (type, { documentId }, query) => admin.get(path(type, `/${documentId}`), query),
    async add(type, body) {
      const response = await post(path(type), body);
      if (response.status !== 201) throw new Error(JSON.stringify(response.body));
      return response.data;
    },
    save: (type, { documentId }, body) => admin.send('PUT', path(type, `/${documentId}`), { body }),
    remove: (type, { documentId }) => admin.delete(path(type, `/${documentId}`)),
    act: (type, { documentId }, action, body) =>
      post(path(type, `/${documentId}/actions/${action}`), body),
    clone: (type, { documentId }, body) => post(path(type, `/clone/${documentId}`), body),
    bulk: (type, action, entries) =>
      post(path(type, `/actions/${action}`), { documentIds: entries.map((e) => e.documentId) }),
    pick: (type, field, query) =>
      admin.get(`/content-manager/relations/${full(type)}/${field}`, query),
  };
}

/** Acme: `head` > `frontend` and `backend`. Globex: `rival`. Each has an editor; `staff` is a super admin. */
export async function editorsOf(app, actions = []) {
  const [acme, globex] = [await app.organization('Acme'), await app.organization('Globex')];
  const editorOfNew = async (name, place) =>
    panel(await app.admin({ group: await app.group(name, place), actions }));
  const head = await editorOfNew('Head office', { organization: acme });
  return {
    acme,
    globex,
    head,
    frontend: await editorOfNew('Frontend', { parent: head.group }),
    backend: await editorOfNew('Backend', { parent: head.group }),
    rival: await editorOfNew('Rival', { organization: globex }),
    viewer: panel(await app.admin({ group: head.group, role: 'viewer' })),
    staff: panel(await app.admin({ actions: 'super' })),
  };
}

/** Takes away an editor's permissions that fit `where`. */
export const revoke = (app, { email }, where) =>
  app.run(
    async (strapi, name, where) => {
      const permissions = strapi.db.query('admin::permission');
      const found = await permissions.findMany({ where: { ...where, role: { name } } });
      await permissions.deleteMany({ where: { id: found.map(({ id }) => id) } });
    },
    email,
    where
  );
