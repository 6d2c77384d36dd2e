import { relation, text, userGroup } from '../support/schemas';

export const POWERS = [
  ...['create', 'read', 'update', 'delete'].flatMap((action) =>
    ['users', 'roles', 'webhooks', 'api-tokens', 'admin-tokens', 'transfer.tokens'].map(
      (what) => `admin::${what}.${action}`
    )
  ),
  'plugin::users-permissions.providers.read',
  'plugin::content-type-builder.read',
];

/**
 * Strapi has the routes of its licensed features only with a licence. These stand-ins carry their
 * names and none of their code, to show which requests the plugin lets through.
 */
const standIns = {
  'src/extensions/content-releases/strapi-server.js': (plugin) => {
    const route = (path, handler) => ({ method: 'GET', path, handler });
    const answer = () => ({ data: ['Launch'] });
    plugin.controllers = {
      release: { findPage: answer },
      homepage: { getUpcomingReleases: answer },
    };
    plugin.routes = [
      route('/all', 'release.findPage'),
      route('/next', 'homepage.getUpcomingReleases'),
    ];
    return plugin;
  },
  'src/extensions/content-manager/strapi-server.js': (plugin) => {
    plugin.controllers['history-version'] = {
      findMany: ({ query }) => ({ data: query.documentId }),
      restoreVersion: async ({ request: { body } }) => ({
        data: await globalThis.strapi.documents('api::project.project').update(body),
      }),
    };
    plugin.routes.admin.routes.push(
      { method: 'GET', path: '/versions', handler: 'history-version.findMany' },
      { method: 'PUT', path: '/versions/:versionId', handler: 'history-version.restoreVersion' }
    );
    return plugin;
  },
};

export const platformApp = {
  types: {
    project: {
      tenancy: { scoped: true, level: 'group' },
      attributes: { name: text, userGroup: { ...userGroup, inversedBy: 'projects' } },
    },
    task: {
      tenancy: { scoped: true, attribute: 'project' },
      attributes: { name: text, project: relation('manyToOne', 'project') },
    },
    homepage: { tenancy: { scoped: true }, single: true, attributes: { name: text, userGroup } },
    tag: { attributes: { name: text } },
  },
  files: standIns,
};
