import { mixedApp } from '../support/apps';
import { uid } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

export const [PROJECT, TASK, PAGE] = ['project', 'task', 'page'].map(uid);

export const app = useSharedApp(mixedApp);

export const create = (type, data, params = {}) =>
  app.documents(type, 'create', { data, ...params });
export const ownership = (method, input) => app.service('ownership', method, input);

export const to = (member) => ({ userGroup: member.group.documentId });
export const entry = (contentType, { documentId }) => ({ contentType, documentId });
export const newFolder = (name, parent, group) =>
  app.run((strapi, data) => strapi.plugin('upload').service('folder').create(data), {
    name,
    parent: parent?.id ?? null,
    userGroup: group?.id,
  });
export const newFile = (name, folder, group) =>
  app.run((strapi, data) => strapi.db.query('plugin::upload.file').create({ data }), {
    name,
    hash: name,
    mime: 'text/plain',
    size: 1,
    url: `/uploads/${name}`,
    provider: 'local',
    folder: folder?.id,
    folderPath: folder?.path ?? '/',
    userGroup: group?.id,
  });
export const placeOf = (type, { id }) =>
  app.run(
    async (strapi, type, id) => {
      const container = type.endsWith('file') ? 'folder' : 'parent';
      const row = await strapi.db
        .query(type)
        .findOne({ where: { id }, populate: [container, 'userGroup'] });
      return {
        group: row.userGroup?.name,
        in: row[container]?.name,
        path: row.folderPath ?? row.path,
      };
    },
    type,
    id
  );
