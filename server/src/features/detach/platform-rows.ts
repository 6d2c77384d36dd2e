import { unique } from '../../common/collections';
import {
  ADMIN_USER,
  API_TOKEN,
  EDITOR_ROLE,
  GROUP,
  LOCALE,
  RECORD_TYPES,
  TOKEN_BINDING,
  USER,
} from '../../common/uids';
import { inBatches } from '../../core/ownership/versions';
import { scopedTypes } from '../../core/plan/registry';
import { isStrapisOwn } from '../../strapi/app/packages';
import { hasModel } from '../../strapi/database/copy/layout';
import { from, run, tableOf } from '../../strapi/database/sql';
import { columnOf, host, schemaOf } from '../../strapi/host/host';
import type { Organization } from '../../types';
import type { Ids } from '../backup/reader/ids';
import { allIds, sourcesOf, targetsOf, valuesWhere } from '../backup/reader/lookups';
import type { Selection } from '../backup/reader/selection';
import { CORE_STORE } from './shared-types';

// Strapi's own tables contain the rows of all tenants, so this file selects the rows to copy from
// each. Tables that it does not mention, such as sessions, webhooks, transfer tokens, releases and
// audit logs, are not copied.

const ADMIN_ROLE = 'admin::role';
const ADMIN_PERMISSION = 'admin::permission';
const TOKEN_PERMISSION = 'admin::api-token-permission';
const HISTORY = 'plugin::content-manager.history-version';

const WHOLE = [
  LOCALE,
  ...['role', 'permission'].map((name) => `plugin::users-permissions.${name}`),
  ...['workflow', 'workflow-stage'].map((name) => `plugin::review-workflows.${name}`),
];

/** The roles that are always copied. Any other admin role may be named after another tenant. */
const STRAPIS_ROLES = ['strapi-super-admin', 'strapi-editor', 'strapi-author'];

/**
 * Strapi's keys are listed one by one, because an app or a plugin can use the prefix `core_` too.
 */
const CORE_SETTINGS = [
  'core_admin_',
  'core_persisted_tables',
  'strapi_content_types_',
  'strapi_unidirectional-',
];

export const foreignPlugins = (): string[] =>
  Object.keys(host().plugins).filter((name) => !isStrapisOwn(name));

export async function settingRows(also: string[]): Promise<{ carried: number[]; left: string[] }> {
  const rows = await run<Array<{ id: number; key: string }>>(
    from(tableOf(CORE_STORE)).select('id', 'key')
  );
  const plugins = Object.keys(host().plugins).filter(
    (name) => isStrapisOwn(name) || also.includes(`plugin::${name}`)
  );
  // The Content Manager's keys use an underscore, as in `plugin_content_manager_`.
  const prefixes = [
    ...CORE_SETTINGS,
    ...plugins.flatMap((name) => [name, name.replace(/-/g, '_')]).map((name) => `plugin_${name}_`),
  ];
  const isCarried = ({ key }: { key: string }): boolean =>
    also.includes(CORE_STORE) || prefixes.some((prefix) => key.startsWith(prefix));
  return {
    carried: rows.filter(isCarried).map(({ id }) => id),
    left: rows.filter((row) => !isCarried(row)).map(({ key }) => key),
  };
}

/** The organization's roles, token bindings, invitations and domains. */
export async function recordRows(organization: string, groups: number[]): Promise<Ids> {
  const documentIds = await valuesWhere<string>(GROUP, 'id', groups, 'documentId');
  const found: Ids = new Map();
  for (const uid of RECORD_TYPES) {
    const ids = schemaOf(uid)?.attributes.organization
      ? valuesWhere(uid, 'organization', [organization])
      : valuesWhere(uid, 'userGroup', documentIds);
    found.set(uid, await ids);
  }
  return found;
}

/** The API tokens that are bound in `records` or owned by `admins`, with their permissions. */
export async function tokenRows(records: Ids, admins: number[]): Promise<Ids> {
  const bound = await valuesWhere(TOKEN_BINDING, 'id', records.get(TOKEN_BINDING) ?? [], 'token');
  const tokens = [
    ...(await valuesWhere(API_TOKEN, 'documentId', bound)),
    ...(await sourcesOf(API_TOKEN, 'adminUserOwner', admins)),
  ];
  return new Map([
    [API_TOKEN, tokens],
    [TOKEN_PERMISSION, await sourcesOf(TOKEN_PERMISSION, 'token', tokens)],
    [ADMIN_PERMISSION, await sourcesOf(ADMIN_PERMISSION, 'apiToken', tokens)],
  ]);
}

async function historyRows({ rows }: Selection): Promise<number[]> {
  const found: number[][] = [];
  for (const { uid } of scopedTypes()) {
    const documentIds = await valuesWhere<string>(uid, 'id', rows.get(uid) ?? [], 'documentId');
    found.push(
      await inBatches(unique(documentIds), (batch) =>
        from(tableOf(HISTORY))
          .where(columnOf(HISTORY, 'contentType'), uid)
          .whereIn(columnOf(HISTORY, 'relatedDocumentId'), batch)
          .pluck('id')
      )
    );
  }
  return found.flat();
}

/** The organization's people, tokens and records, and the app's set-up that they need. */
export async function platformRows(
  { documentId }: Organization,
  own: Selection,
  also: string[]
): Promise<Ids> {
  const groups = own.rows.get(GROUP) ?? [];
  const records = await recordRows(documentId, groups);
  const admins = await targetsOf(GROUP, 'adminUsers', groups);
  const roles = [
    ...(await targetsOf(ADMIN_USER, 'roles', admins)),
    ...(await valuesWhere(ADMIN_ROLE, 'code', [
      ...STRAPIS_ROLES,
      ...(await valuesWhere<string>(EDITOR_ROLE, 'id', records.get(EDITOR_ROLE) ?? [], 'code')),
    ])),
  ];
  const tokens = await tokenRows(records, admins);
  const permissions = [
    ...(await sourcesOf(ADMIN_PERMISSION, 'role', roles)),
    ...(tokens.get(ADMIN_PERMISSION) ?? []),
  ];
  // Admins come first, because nearly every row refers to them in `createdBy` and `updatedBy`.
  const found: Ids = new Map([
    [ADMIN_USER, admins],
    [USER, await targetsOf(GROUP, 'users', groups)],
    [ADMIN_ROLE, roles],
    ...tokens,
    [ADMIN_PERMISSION, permissions],
    [CORE_STORE, (await settingRows(also)).carried],
    ...records,
  ]);
  for (const uid of WHOLE.filter(hasModel)) found.set(uid, await allIds(uid));
  if (hasModel(HISTORY)) found.set(HISTORY, await historyRows(own));
  return found;
}
