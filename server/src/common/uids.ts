export const PLUGIN_ID = 'multi-tenant';

export const ORGANIZATION = 'plugin::multi-tenant.organization';
export const GROUP = 'plugin::multi-tenant.user-group';
export const MEMBER_ROLE = 'plugin::multi-tenant.member-role';
export const TOKEN_BINDING = 'plugin::multi-tenant.token-binding';
export const INVITATION = 'plugin::multi-tenant.invitation';
export const REMOVAL = 'plugin::multi-tenant.removal';
export const DOMAIN = 'plugin::multi-tenant.domain';
export const EDITOR_ROLE = 'plugin::multi-tenant.editor-role';
export const ORPHAN = 'plugin::multi-tenant.orphan';
export const CUSTOM_ROLE = 'plugin::multi-tenant.custom-role';
export const ACTIVITY = 'plugin::multi-tenant.activity';
export const WEBHOOK = 'plugin::multi-tenant.webhook';
export const WEBHOOK_DELIVERY = 'plugin::multi-tenant.webhook-delivery';

/**
 * The plugin's bookkeeping. No tenant reads or writes it except through the services. Records name
 * what they belong to by documentId, in `userGroup` or `organization`, and are deleted with it.
 */
export const RECORD_TYPES: readonly string[] = [
  MEMBER_ROLE,
  TOKEN_BINDING,
  INVITATION,
  REMOVAL,
  DOMAIN,
  EDITOR_ROLE,
  ORPHAN,
  CUSTOM_ROLE,
  ACTIVITY,
  WEBHOOK,
  WEBHOOK_DELIVERY,
];

export const USER = 'plugin::users-permissions.user';
export const ADMIN_USER = 'admin::user';
export const API_TOKEN = 'admin::api-token';
export const LOCALE = 'plugin::i18n.locale';
export const FILE = 'plugin::upload.file';
export const FOLDER = 'plugin::upload.folder';

export const ACCESS_ALL = 'plugin::multi-tenant.access-all';

/** The two kinds of account, each with its type and the group attribute that lists it. */
export const ACCOUNT_KINDS = {
  user: { uid: USER, attribute: 'users' },
  adminUser: { uid: ADMIN_USER, attribute: 'adminUsers' },
} as const;

export type AccountKind = keyof typeof ACCOUNT_KINDS;

export const accountKinds = Object.keys(ACCOUNT_KINDS) as AccountKind[];

export const accountKindOf = (uid: string): AccountKind | undefined =>
  accountKinds.find((kind) => ACCOUNT_KINDS[kind].uid === uid);

export const isMedia = (uid: string): boolean => uid === FILE || uid === FOLDER;
