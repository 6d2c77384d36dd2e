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

// Strapi's import and transfer do not touch admin accounts, admin roles and API tokens. So the
// plugin's records about those are kept too, and the source app's records are skipped. All of this
// happens in the load's transaction, so a load that fails or is killed changes nothing.

const LOCAL_RECORDS = [TOKEN_BINDING, EDITOR_ROLE];
const EDITOR = { kind: 'adminUser' };

const editorRoles = (): Query => from(tableOf(MEMBER_ROLE)).where(EDITOR);

/**
 * Clearing the groups also deletes their member lists. So each editor's membership is first saved
 * as a role record, from which `addEditors` restores it.
 */
async function recordEditors(): Promise<void> {
  const memberships = (await membershipsOf('adminUser', (query) =>
    query.select({ userGroup: 'g.document_id' })
  )) as unknown as Array<{
    userGroup: string;
    documentId: string;
    role: string;
    customRole?: string;
  }>;
  const groups = from(tableOf(GROUP)).select('document_id');
  await run(editorRoles().whereIn('user_group', groups).delete());
  for (const batch of batches(memberships, 100)) {
    const data = batch.map(({ userGroup, documentId, role, customRole }) => ({
      ...EDITOR,
      userGroup,
      account: documentId,
      role,
      customRole,
    }));
    await host().db.query(MEMBER_ROLE).createMany({ data });
  }
}

/**
 * Restores the editors of a group that the load has created. If a group is not in the load, its
 * role records stay, and the audit reports them.
 */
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
  await run(
    editorRoles().where({ user_group: documentId, role: DEFAULT_ROLE, custom_role: null }).delete()
  );
}

async function dropLocalRecords(): Promise<void> {
  await run(editorRoles().delete());
  for (const uid of LOCAL_RECORDS) await run(from(tableOf(uid)).delete());
}

export function keepLocalAccess(): BulkLoad {
  // A script that uses Strapi's transfer engine can load admin accounts too. In that case the
  // source app's records replace the local ones.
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
