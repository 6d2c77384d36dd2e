import { routesOf } from './names';

// Read a route's controller before you add it here: what it returns, what its query can read, and
// what it changes. Name each action in full, so that an action that Strapi adds later stays closed.

/**
 * These routes read and write tenants' data, but only through scoped queries or a route hook of
 * this feature.
 */
export const SCOPED_ROUTES = [
  ...routesOf('admin', {
    user: 'find findOne',
    role: 'findAll findOne getPermissions',
    homepage: 'getKeyStatistics',
    'admin-token': 'create list get update revoke regenerate getOwnerPermissions',
  }),
  ...routesOf('content-manager', {
    'collection-types':
      'find findOne create clone autoClone update delete publish unpublish discard bulkDelete ' +
      'bulkFindForValidation bulkPublish bulkUnpublish countDraftRelations countManyEntriesDraftRelations',
    'single-types': 'find createOrUpdate delete publish unpublish discard countDraftRelations',
    relations: 'findAvailable findExisting',
    uid: 'generateUID checkUIDAvailability',
    homepage: 'getRecentDocuments getCountDocuments',
    preview: 'getPreviewUrl',
    'history-version': 'findMany restoreVersion',
  }),
  ...routesOf('upload', {
    'admin-upload':
      'upload uploadFile uploadFromUrls replaceFile updateFileInfo bulkUpdateFileInfo',
    'admin-file': 'find findOne destroy generateAIMetadata getAIMetadataPendingCount',
    'admin-folder': 'find findOne create update getStructure',
    'admin-folder-file': 'deleteMany moveMany',
  }),
  // Their names in older versions of Strapi.
  ...routesOf('upload', {
    'admin-upload': 'unstable_uploadFilesStream unstable_uploadFromUrls',
    'admin-file': 'getAIMetadataCount',
  }),
  ...routesOf('i18n', {
    'content-types': 'getNonLocalizedAttributes getFillFromLocaleData',
    'ai-localization-jobs': 'getJobForCollectionType getJobForSingleType',
  }),
  ...routesOf('users-permissions', { role: 'find' }),
  ...routesOf('review-workflows', {
    stages: 'updateEntity listAvailableStages',
    assignees: 'updateEntity',
    homepage: 'getRecentlyAssignedDocuments',
  }),
];

/**
 * These routes sign in, act on the caller's own account, or read what is the same for every tenant.
 */
export const HARMLESS_ROUTES = [
  ...routesOf('admin', {
    admin:
      'init information plugins getProjectType getProjectSettings getGuidedTourMeta ' +
      'telemetryProperties licenseTrialTimeLeft licenseLimitInformation',
    authentication:
      'login logout accessToken register registerAdmin registrationInfo forgotPassword ' +
      'resetPassword getProviders providerLogin',
    'authenticated-user': 'getMe updateMe getOwnPermissions',
    'authenticated-session': 'list revoke revokeAll',
    user: 'isSSOLocked',
    homepage: 'getHomepageLayout updateHomepageLayout',
    permission: 'getAll check',
    'content-api': 'getPermissions getRoutes',
    ai: 'getAiFeatureConfig getAIFeatureConfig',
  }),
  ...routesOf('content-manager', {
    init: 'getInitData',
    'content-types': 'findContentTypes findContentTypesSettings findContentTypeConfiguration',
    components: 'findComponents findComponentConfiguration',
    preview: 'getPreviewScript',
  }),
  ...routesOf('upload', {
    'admin-settings': 'getSettings',
    'view-configuration': 'findViewConfiguration',
  }),
  ...routesOf('i18n', {
    'iso-locales': 'listIsoLocales',
    locales: 'listLocales',
    settings: 'getSettings',
  }),
  ...routesOf('users-permissions', {
    role: 'findOne',
    permissions: 'getPermissions getPolicies getRoutes',
  }),
  ...routesOf('review-workflows', { workflows: 'find', stages: 'find findById' }),
];
