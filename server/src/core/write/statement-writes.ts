import { groupBy, unique } from '../../common/collections';
import type { Role } from '../../common/roles';
import { accountKindOf, GROUP, ORGANIZATION, RECORD_TYPES } from '../../common/uids';
import { assertOffered } from '../../features/locales/organization-locales';
import { assertNoLoans, loansAmong } from '../../features/sharing/in-use';
import { borrowingOf } from '../../features/sharing/rules';
import { needsLocks } from '../../strapi/database/locks/held';
import { enterOrganizations } from '../../strapi/database/locks/presence';
import { GROUP_COLUMN, ORGANIZATION_COLUMN } from '../../strapi/database/owner-columns';
import { atomically } from '../../strapi/database/transactions';
import type { Statement } from '../../strapi/hooks/query-hooks';
import { refusal } from '../../strapi/host/errors';
import type { Owner } from '../context/access';
import { currentReach } from '../context/reach';
import { rememberDependants } from '../ownership/dependants';
import { derive } from '../ownership/derive';
import { holdWithParents } from '../ownership/holds';
import { dependantsOf, ownedType } from '../plan/registry';
import type { OwnedType } from '../plan/scoped-types';
import { contributesSomewhere, roleToDraft } from '../policy/drafting';
import { assertMayWrite, assertPlatform } from '../policy/permit';
import { assertHasScope } from '../policy/strict';
import { accessibleIds } from '../read/visible';
import { actionOn, writingMany } from './action';
import { placeWithInsert } from './bulk-inserts';
import { vetColumnLinks } from './column-links';
import { holdLinkedByDeleted } from './link-holds';
import { ownWithInsert } from './new-rows';
import { type Afterwards, runSteps } from './steps';

const documentIdsOf = async (statement: Statement): Promise<string[]> =>
  (await statement.matching<{ documentId: string }>({ documentId: 'document_id' })).map(
    (row) => row.documentId
  );

/** Versions share an owner, and records refer to groups and accounts, by documentId. */
async function assertKeepsDocumentId(statement: Statement): Promise<void> {
  const { documentId, document_id: column = documentId } = statement.data[0] ?? {};
  if (statement.type !== 'update' || column === undefined) return;
  if ((await documentIdsOf(statement)).every((current) => current === column || current === null))
    return;
  throw refusal(
    'INVALID_INPUT',
    `The documentId of an entry of ${statement.uid} cannot change. Leave it out of the data.`
  );
}

/** The documents that a deletion applies to. More may come to match while it waits for them. */
async function heldDocuments(type: OwnedType, statement: Statement): Promise<string[]> {
  const held = new Set<string>();
  for (;;) {
    const matching = unique(await documentIdsOf(statement));
    const missing = needsLocks() ? matching.filter((documentId) => !held.has(documentId)) : [];
    if (missing.length === 0) return matching;
    await holdWithParents(type, missing, 'replace');
    for (const documentId of missing) held.add(documentId);
  }
}

const publishes = ({ draftAndPublish }: OwnedType, { data }: Statement): boolean =>
  draftAndPublish && data.some((row) => row.publishedAt || row.published_at);

const removes = ({ draftAndPublish }: OwnedType, { type, data: [changes] }: Statement): boolean =>
  type === 'delete' || (draftAndPublish && changes?.publishedAt === null);

/** The owners of the rows that an update or deletion applies to, if the caller may make it. */
async function writtenOwners(type: OwnedType, statement: Statement): Promise<Owner[]> {
  const drafts =
    statement.type === 'update' &&
    !publishes(type, statement) &&
    contributesSomewhere(await currentReach());
  const matching = await statement.matching<Owner & { publishedAt?: unknown }>({
    group: GROUP_COLUMN,
    organization: ORGANIZATION_COLUMN,
    ...(drafts && { publishedAt: 'published_at' }),
  });
  // A write of many rows passes over the borrowed ones, as it does over the foreign ones.
  const reach = await currentReach();
  const rows = writingMany.get()
    ? matching.filter((row) => !borrowingOf(type, reach, row))
    : matching;
  const roleFor = (row: (typeof rows)[number]): Role =>
    drafts && !row.publishedAt ? roleToDraft(type) : 'member';
  for (const [role, same] of groupBy(rows, roleFor)) await assertMayWrite(type, same, role);
  return rows;
}

async function watchOwned(type: OwnedType, statement: Statement): Promise<Afterwards> {
  const vetted = actionOn(type.uid)?.owner;
  // The app's hooks can turn the draft that an action was allowed to save into a published row.
  if (vetted && publishes(type, statement)) await assertMayWrite(type, [vetted]);
  if (statement.type === 'insert') return ownWithInsert(type, statement);
  const matchingIds = async (): Promise<number[]> =>
    (await statement.matching<{ id: number }>({ id: 'id' })).map(({ id }) => id);
  const locale = statement.data[0]?.locale;
  if (vetted) await assertOffered(type, [vetted], locale);
  if (vetted && statement.type === 'delete')
    await assertNoLoans(await loansAmong(type.uid, matchingIds));
  if (vetted) return undefined;
  // The statement's own condition leaves out rows that move out of reach after this.
  const owners = await writtenOwners(type, statement);
  await assertOffered(type, owners, locale);
  await enterOrganizations(owners.map(({ organization }) => organization));
  if (type.library && removes(type, statement))
    await assertNoLoans(
      await loansAmong(type.uid, async () => [
        ...(await accessibleIds(type.uid, await matchingIds(), 'write')),
      ])
    );
  if (statement.type === 'update' || (type.parent === GROUP && dependantsOf(type.uid).length === 0))
    return undefined;

  const documentIds = await heldDocuments(type, statement);
  const reattachDependants = await rememberDependants(type.uid, documentIds);
  return async () => {
    // The deleted rows may have been the only versions with a link to the parent.
    await derive(type, documentIds);
    await reattachDependants();
  };
}

async function watch(statement: Statement): Promise<Afterwards> {
  const { uid } = statement;
  assertHasScope(uid);
  const type = ownedType(uid);
  const kind = accountKindOf(uid);
  if (type || kind || uid === GROUP || uid === ORGANIZATION) await assertKeepsDocumentId(statement);
  if (type) return watchOwned(type, statement);

  if (RECORD_TYPES.includes(uid)) assertPlatform(await currentReach(), `write ${uid} directly`);
  return undefined;
}

/** Every insert, update and delete of a watched type passes here, whichever API it came from. */
export function aroundStatement<R>(statement: Statement, execute: () => Promise<R>): Promise<R> {
  return atomically(async () => {
    const aftermath = await watch(statement);
    const finishSteps = await runSteps((steps) => steps.statement?.(statement));
    await holdLinkedByDeleted(statement);
    const place = await placeWithInsert(statement);
    await vetColumnLinks(statement);
    const result = await execute();
    await aftermath?.(result);
    await finishSteps(result);
    await place?.(result);
    return result;
  });
}
