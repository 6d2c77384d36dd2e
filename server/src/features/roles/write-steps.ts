import { FILE } from '../../common/uids';
import { currentAccess } from '../../core/context/current-access';
import { noteSubmitted } from '../../core/context/own-rows';
import { type Version, versionsAround, versionsOf } from '../../core/ownership/versions';
import { scopedType } from '../../core/plan/registry';
import type { ScopedType } from '../../core/plan/scoped-types';
import { assertMayWrite, mayWrite, readOnlyReason } from '../../core/policy/authorize';
import type { DocumentWrite, Write } from '../../core/write/state';
import type { WriteSteps } from '../../core/write/steps';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import type { Statement } from '../../strapi/patches/calls';
import { ifLimited } from './if-limited';

// The write pipeline asks whether the caller may do an action in any locale. These steps ask again
// for each row that is really written, with its locale and its status.

type Row = Omit<Version, 'id'>;

const COLUMNS = {
  documentId: 'document_id',
  locale: 'locale',
  publishedAt: 'published_at',
  group: GROUP_COLUMN,
  organization: ORGANIZATION_COLUMN,
};

/** The action that writes this row. With Draft & Publish, only publishing writes a published one. */
const changeOf = (type: ScopedType, publishedAt: unknown): 'publish' | 'update' =>
  type.draftAndPublish && publishedAt ? 'publish' : 'update';

/** Publishing, unpublishing and discarding delete versions of their document too. */
const isReplaced = (row: Row, document: DocumentWrite | undefined): boolean =>
  document?.documentId === row.documentId &&
  (document.action === 'discardDraft'
    ? !row.publishedAt
    : (document.willCopy || document.action === 'unpublish') && !!row.publishedAt);

async function checkStoredRows(
  type: ScopedType,
  statement: Statement,
  { ownDocument }: Write
): Promise<undefined> {
  const [access, [data = {}]] = [await currentAccess(), statement.data];
  for (const row of await statement.matching<Row>(COLUMNS)) {
    // The statement's own condition leaves out library entries and inherited ones.
    if (readOnlyReason(type, access, row)) continue;
    const deletes = statement.type === 'delete' && !isReplaced(row, ownDocument);
    const change = changeOf(type, row.publishedAt || data.publishedAt || data.published_at);
    await assertMayWrite(type, [row], deletes ? 'delete' : change, row.locale);
    if (data.locale !== undefined && data.locale !== row.locale)
      await assertMayWrite(type, [row], change, data.locale as string | null);
  }
  return undefined;
}

/** Making a file public publishes it. */
async function checkPublicFlag(type: ScopedType, statement: Statement): Promise<void> {
  const [{ isPublic, is_public: column = isPublic } = {}] = statement.data;
  if (column === undefined) return;
  const rows = await statement.matching<Row & { was: unknown }>({ ...COLUMNS, was: 'is_public' });
  const changed = rows.filter(({ was }) => Boolean(Number(was)) !== Boolean(column));
  await assertMayWrite(type, changed, 'publish');
}

/** As in Strapi's own roles, a document's new locale takes `create` there, as well as `update`. */
async function checkNewRow(type: ScopedType, id: number, { ownDocument }: Write): Promise<void> {
  const versions = await versionsAround(type.uid, [id]);
  const row = versions.find((version) => version.id === id);
  // An ownerless row, such as an account's picture, is outside every role.
  if (!row || row.organization === null) return;
  const change = changeOf(type, row.publishedAt);
  const isCopy =
    ownDocument?.copying && versions.some((one) => one !== row && one.locale === row.locale);
  if (isCopy || change === 'publish') await assertMayWrite(type, [row], change, row.locale);
  if (isCopy) return;
  // The pipeline takes such a document only as a submission, which its sender reads back.
  if (
    versions.length === 1 &&
    change !== 'publish' &&
    !mayWrite(type, await currentAccess(), row, 'create')
  )
    return noteSubmitted({ uid: type.uid, id });
  await assertMayWrite(type, [row], 'create', row.locale);
  // Strapi would find no draft that the caller may publish, and answer as if it had published one.
  if (ownDocument?.willCopy) await assertMayWrite(type, [row], 'publish', row.locale);
  if (versions.length > 1 && ownDocument?.action !== 'clone')
    await assertMayWrite(type, [row], 'update', row.locale);
}

/** Discarding a draft that was never published deletes that locale. */
async function checkDiscarded(type: ScopedType, { versions }: DocumentWrite): Promise<void> {
  const left = await versionsOf(type.uid, [versions[0].documentId]);
  for (const version of versions)
    if (!left.some(({ locale }) => locale === version.locale))
      await assertMayWrite(type, [version], 'delete', version.locale);
}

export const limitSteps: WriteSteps = {
  document: (write) =>
    ifLimited(
      write.action === 'discardDraft' ? write.owner && scopedType(write.uid) : undefined,
      async (type) => () => checkDiscarded(type, write)
    ),

  statement: (statement, write) =>
    ifLimited(statement.type === 'insert' ? undefined : write.type, async (type) => {
      if (type.uid === FILE) await checkPublicFlag(type, statement);
      return checkStoredRows(type, statement, write);
    }),

  relations: ({ id, creating }, _, write) =>
    ifLimited(
      creating ? write.type : undefined,
      async (type) => () => checkNewRow(type, id, write)
    ),
};
