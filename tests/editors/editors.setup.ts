import { editorsOf, panel, revoke } from '../support/editors';
import { GROUP, ORGANIZATION } from '../support/fixtures';
import { addFrench } from '../support/locales';
import { scopedComponents, scopedTypes, text, uid, userGroup } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

export const app = useSharedApp({
  types: {
    ...scopedTypes,
    post: {
      tenancy: { scoped: true, public: true },
      draftAndPublish: true,
      attributes: { name: text, secret: { ...text, private: true }, userGroup },
    },
  },
  components: scopedComponents,
  files: {
    'src/index.js': {
      register({ strapi }) {
        const handler = (_uid, { documentId }) => `https://site.test/${documentId}?secret`;
        strapi.config.set('admin.preview', { enabled: true, config: { handler } });
      },
    },
  },
});

export let acme, globex, head, frontend, backend, rival, viewer, staff, both;

beforeAll(async () => {
  await addFrench(app);
  ({ acme, globex, head, frontend, backend, rival, viewer, staff } = await editorsOf(app, [
    'admin::users.read',
  ]));
  // As with Strapi's own Editor role.
  await revoke(app, frontend, { subject: [GROUP, ORGANIZATION] });
  both = panel(await app.admin({ group: frontend.group }));
  await app.service('member', 'add', { userGroup: rival.group.documentId, adminUser: both.id });
});

export const ids = (entries) => entries.map(({ documentId }) => documentId).sort();
export const connect = ({ id, documentId }) => ({ connect: [{ id, documentId }], disconnect: [] });
export const ownerPath = (type, { documentId }) =>
  `/multi-tenant/editor/owner/${uid(type)}/${documentId}`;
export const groupOf = async (type, entry) =>
  (await staff.read(ownerPath(type, entry))).userGroup?.name;
