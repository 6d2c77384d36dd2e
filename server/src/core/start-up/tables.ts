import {
  ACCOUNT_KINDS,
  ADMIN_USER,
  API_TOKEN,
  CUSTOM_ROLE,
  GROUP,
  MEMBER_ROLE,
  ORGANIZATION,
  PLUGIN_ID,
  RECORD_TYPES,
  USER,
} from '../../common/uids';
import { setting } from '../../config';
import { alignCollations } from '../../strapi/database/collations';
import { linkOf } from '../../strapi/database/links';
import { ensureOwnerColumns } from '../../strapi/database/owner-columns';
import { persistTables } from '../../strapi/database/persisted-tables';
import { tableOf } from '../../strapi/database/sql';
import { hasTable } from '../../strapi/database/tables';
import { contentTypeSchemas, tableNameIn } from '../../strapi/host/host';
import type { LastStart } from '../../strapi/patches/start-up';
import { ownerLink } from '../ownership/versions';
import { scopedTypes } from '../plan/registry';

const OWN_TYPES = [ORGANIZATION, GROUP, ...RECORD_TYPES];

const tableTaken = (table: string, by: string): Error =>
  new Error(
    `strapi-plugin-tenancy needs the table "${table}", which ${by}. Nothing was changed. In config/plugins, set ` +
      `'${PLUGIN_ID}': { config: { tablePrefix: 'tenancy_' } } to give the plugin's tables other names.`
  );

export function assertNoTypeSharesTables(): void {
  const own = OWN_TYPES.map(tableNameIn);
  for (const { uid, collectionName = '' } of Object.values(contentTypeSchemas())) {
    if (own.includes(collectionName) && !OWN_TYPES.includes(uid))
      throw tableTaken(collectionName, `${uid} uses`);
  }
}

/** Strapi's schema sync would take over any table of the same name, and reshape it. */
export async function assertTablesAreOurs(
  last: LastStart,
  lastPrefix: string | undefined
): Promise<void> {
  const lastTable = last.contentTypes?.[ORGANIZATION]?.collectionName;
  const prefix = lastTable?.replace(/organizations$/, '') ?? lastPrefix;
  if (
    prefix !== undefined &&
    prefix !== setting('tablePrefix') &&
    (await hasTable(`${prefix}organizations`))
  ) {
    throw new Error(
      `The plugin's data is in tables with the prefix "${prefix}". Set tablePrefix back to "${prefix}".`
    );
  }
  if (prefix !== undefined || (await hasTable(tableOf(MEMBER_ROLE)))) return;
  for (const table of [ORGANIZATION, GROUP].map(tableOf)) {
    if (await hasTable(table)) throw tableTaken(table, 'the database already has');
  }
}

/** The plugin's records refer to accounts, tokens, groups, organizations and roles by documentId. */
const documentIdColumns = (): string[] => [
  ...[ADMIN_USER, USER, API_TOKEN, GROUP, ORGANIZATION, CUSTOM_ROLE].map(
    (uid) => `${tableOf(uid)}.document_id`
  ),
  ...RECORD_TYPES.flatMap((uid) =>
    ['account', 'token', 'user_group', 'organization', 'custom_role'].map(
      (name) => `${tableOf(uid)}.${name}`
    )
  ),
];

export async function prepareTables(): Promise<void> {
  await alignCollations(documentIdColumns());
  for (const { uid } of scopedTypes()) await ensureOwnerColumns(tableOf(uid));

  const groupLinks = [
    'organization',
    'parent',
    ...Object.values(ACCOUNT_KINDS).map(({ attribute }) => attribute),
  ];
  await persistTables([
    ...OWN_TYPES.map((uid) => ({ name: tableOf(uid) })),
    ...groupLinks.map((attribute) => ({ name: linkOf(GROUP, attribute).table })),
    ...scopedTypes()
      .filter(({ parent }) => parent === GROUP)
      .map((type) => ({ name: ownerLink(type).table, dependsOn: [{ name: tableOf(type.uid) }] })),
  ]);
}
