import { batches } from '../../common/collections';
import { DEFAULT_ROLE } from '../../common/roles';
import {
  ACCOUNT_KINDS,
  ADMIN_USER,
  EDITOR_ROLE,
  GROUP,
  MEMBER_ROLE,
  TOKEN_BINDING,
} from '../../common/uids';
import { linkOf } from '../../strapi/database/links';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import { host } from '../../strapi/host/host';
import type { BulkLoad } from '../../strapi/patches/bulk-loads';
import { membershipsOf } from '../members/members';

// Strapi's import and transfer leave admin accounts, admin roles and API tokens alone. So the records
// about those stay too, and the other app's are left out. All of this happens in the load's
// transaction, and a load that fails or is killed changes none of it.

const LOCAL_RECORDS = [TOKEN_BINDING, EDITOR_ROLE];
const EDITOR = { kind: 'adminUser' };

const editorRoles = (): Query => from(tableOf(MEMBER_ROLE)).where(EDITOR);

/** The lists of members go with the groups. Afterwards each editor's membership has a role record. */
async function recordEditors(): Promise<void> {
  const memberships = (await membershipsOf('adminUser', (query) =>
    query.select({ userGroup: 'g.document_id' })
  )) as unknown as Array<{ userGroup: string; documentId: string; role: string }>;
  const groups = from(tableOf(GROUP)).select('document_id');
  await run(editorRoles().whereIn('user_group', groups).delete());
  for (const batch of batches(memberships, 100)) {
    const data = batch.map(({ userGroup, documentId, role }) => ({
      ...EDITOR,
      userGroup,
      account: documentId,
      role,
    }));
    await host().db.query(MEMBER_ROLE).createMany({ data });
  }
}

/** The records of a group that does not arrive stay, and the audit reports them. */
async function addEditors(id: number, documentId: string): Promise<void> {
  const editors = await run<number[]>(
    from(`${tableOf(MEMBER_ROLE)} as r`)
      .join(`${tableOf(ADMIN_USER)} as a`, 'a.document_id', 'r.account')
      .where({ 'r.kind': EDITOR.kind, 'r.user_group': documentId })
      .orderBy('r.id')
      .pluck('a.id')
  );
  if (editors.length === 0) return;
  const link = linkOf(GROUP, ACCOUNT_KINDS.adminUser.attribute);
  const links = [...new Set(editors)].map((editor, index) => ({
    [link.sourceColumn]: id,
    [link.targetColumn]: editor,
    [link.orderColumn as string]: index + 1,
  }));
  for (const batch of batches(links)) await run(from(link.table).insert(batch));
  await run(editorRoles().where({ user_group: documentId, role: DEFAULT_ROLE }).delete());
}

async function dropLocalRecords(): Promise<void> {
  await run(editorRoles().delete());
  for (const uid of LOCAL_RECORDS) await run(from(tableOf(uid)).delete());
}

export function keepLocalAccess(): BulkLoad {
  // A script with Strapi's transfer engine can bring admin accounts. Their records then come too.
  let bringsAccounts = false;
  let dropped: Promise<void> | undefined;
  return {
    async aroundClearing(uid, clear) {
      // Strapi does not clear an empty table, and a new app has roles but no account.
      if (uid === ADMIN_USER || uid === 'admin::role') bringsAccounts = true;
      if (LOCAL_RECORDS.includes(uid)) return undefined;
      if (uid === GROUP) await recordEditors();
      return clear(uid === MEMBER_ROLE ? { kind: 'user' } : undefined);
    },
    async aroundArrival(uid, data, create) {
      if (bringsAccounts) return (dropped ??= dropLocalRecords()).then(create);
      if (LOCAL_RECORDS.includes(uid) || (uid === MEMBER_ROLE && data.kind === EDITOR.kind))
        return undefined;
      const row = await create();
      if (uid === GROUP) await addEditors(row.id, data.documentId as string);
      return row;
    },
  };
}
