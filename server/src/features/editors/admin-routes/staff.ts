import { routesOf } from './names';

/**
 * A part of Strapi that affects all tenants, or through which an editor could gain access to them.
 */
interface Feature {
  what: string;
  routes: string[];
  /** The permissions that make the admin panel show it. A final `*` is a wildcard. */
  actions: string[];
}

const each = (prefix: string, names: string): string[] =>
  names.split(' ').map((name) => prefix + name);

export const STAFF_FEATURES: Feature[] = [
  {
    what: 'manage admin accounts',
    routes: routesOf('admin', { user: 'create update deleteOne deleteMany' }),
    actions: each('admin::users.', 'create update delete'),
  },
  {
    what: 'change admin roles',
    routes: routesOf('admin', { role: 'create update updatePermissions deleteOne deleteMany' }),
    actions: each('admin::roles.', 'create update delete'),
  },
  {
    what: 'manage API and transfer tokens',
    routes: routesOf('admin', {
      'api-token': 'create list get update revoke regenerate',
      transfer:
        'token-create token-list token-getById token-update token-revoke token-regenerate ' +
        'runner-push runner-pull',
    }),
    actions: ['admin::api-tokens.*', 'admin::transfer.tokens.*'],
  },
  {
    what: 'manage webhooks',
    routes: routesOf('admin', {
      webhooks:
        'listWebhooks getWebhook createWebhook updateWebhook deleteWebhook deleteWebhooks triggerWebhook',
    }),
    actions: ['admin::webhooks.*'],
  },
  {
    what: 'download the app’s debug dump',
    routes: routesOf('admin', { admin: 'debugDump' }),
    actions: ['admin::debug-dump.read'],
  },
  {
    // Strapi keeps one order for a type, and fills its gaps by SQL.
    what: 'change the custom order of entries',
    routes: routesOf('content-manager', { 'custom-order': 'move' }),
    actions: [],
  },
  {
    what: 'change the panel’s logos',
    routes: routesOf('admin', { admin: 'updateProjectSettings' }),
    actions: ['admin::project-settings.update'],
  },
  {
    what: 'manage single sign-on',
    routes: routesOf('admin', {
      authentication: 'getProviderLoginOptions updateProviderLoginOptions',
    }),
    actions: ['admin::provider-login.*'],
  },
  {
    what: 'read the audit log',
    routes: routesOf('admin', { 'audit-logs': 'findMany findManyUsers findOne export' }),
    actions: ['admin::audit-logs.*'],
  },
  {
    what: 'use the app’s account with Strapi AI',
    routes: routesOf('admin', { ai: 'getAiToken getAiUsage' }),
    actions: [],
  },
  { what: 'read the description of the admin API', routes: ['core::openapi'], actions: [] },
  {
    what: 'configure the Content Manager’s views',
    routes: routesOf('content-manager', {
      'content-types': 'updateContentTypeConfiguration',
      components: 'updateComponentConfiguration',
    }),
    actions: each(
      'plugin::content-manager.',
      'single-types.configure-view collection-types.configure-view components.configure-layout'
    ),
  },
  {
    what: 'use the media library’s settings',
    routes: routesOf('upload', {
      'admin-settings': 'updateSettings',
      'view-configuration': 'updateViewConfiguration',
      // The settings page starts these jobs, and Strapi keeps one list of them for the whole app.
      'admin-file': 'createAIMetadataJob getLatestAIMetadataJob',
    }),
    actions: each('plugin::upload.', 'settings.read configure-view'),
  },
  {
    what: 'change locales or the localization settings',
    routes: routesOf('i18n', {
      locales: 'createLocale updateLocale deleteLocale',
      settings: 'updateSettings',
    }),
    actions: each('plugin::i18n.locale.', 'create update delete'),
  },
  {
    what: 'send mail from the panel or see its settings',
    routes: routesOf('email', { email: 'send test verify getSettings' }),
    actions: ['plugin::email.*'],
  },
  {
    what: 'change Users & Permissions',
    routes: routesOf('users-permissions', {
      role: 'createRole updateRole deleteRole',
      settings:
        'getEmailTemplate updateEmailTemplate getAdvancedSettings updateAdvancedSettings ' +
        'getProviders updateProviders',
    }),
    actions: each(
      'plugin::users-permissions.',
      'providers.* email-templates.* advanced-settings.* roles.create roles.update roles.delete'
    ),
  },
  {
    what: 'use the Content-Type Builder',
    routes: routesOf('content-type-builder', {
      builder: 'getReservedNames',
      'content-types':
        'getContentTypes getContentType createContentType updateContentType deleteContentType',
      components: 'getComponents getComponent createComponent updateComponent deleteComponent',
      'component-categories': 'editCategory deleteCategory',
      schema: 'getSchema updateSchema getUpdateSchemaStatus',
    }),
    actions: ['plugin::content-type-builder.*'],
  },
  {
    what: 'use releases',
    routes: routesOf('content-releases', {
      release:
        'findPage findOne create update delete publish mapEntriesToReleases findByDocumentAttached',
      'release-action': 'findMany create createMany update delete',
      settings: 'find update',
      homepage: 'getUpcomingReleases',
    }),
    actions: ['plugin::content-releases.*'],
  },
  {
    what: 'change review workflows',
    routes: routesOf('review-workflows', { workflows: 'create update delete' }),
    actions: each('admin::review-workflows.', 'create update delete'),
  },
  {
    what: 'manage the API’s documentation',
    routes: routesOf('documentation', {
      documentation: 'getInfos regenerateDoc updateSettings deleteDoc',
    }),
    actions: ['plugin::documentation.*'],
  },
];
