import { through } from '../../common/through';
import { assertNotEnded, atomically } from '../../strapi/database/transactions';
import { asIfCommitting } from '../../strapi/database/work';
import { isComponent } from '../../strapi/host/host';
import { isInStrapisWrite } from '../../strapi/host/own-write';
import type {
  AroundStatement,
  QueryCall,
  RelationWrite,
  Statement,
} from '../../strapi/patches/calls';
import type { DocumentCall } from '../../strapi/patches/documents';
import { forgetLockedOwners } from '../ownership/locked-owners';
import { assertHasScope } from '../policy/strict';
import { queriedComponent } from '../read/lookups';
import { noteNewComponents, placeWithInsert } from './bulk-inserts';
import { validateColumnLinks, watchColumnLinks } from './column-links';
import { watchInverseSides } from './inverse-writes';
import { inheritHiddenLinks } from './locale-copies';
import { ownAfterInsert, ownWithInsert } from './new-rows';
import { moveRowIfAsked } from './parents';
import { lockDeletion, lockQuery, lockRelations } from './query-locks';
import { assertLinksStayInside, checkedLinks, linkChanges } from './relations';
import { withReplacedLinks } from './replaced-versions';
import { documentWrite, newWrite, type Write } from './state';
import { runSteps, writeSteps } from './steps';
import {
  assertMayWriteHere,
  authorizeDocument,
  checkWrittenDocument,
  lockDocument,
  rememberParentAndDependants,
} from './stored-documents';
import {
  assertKeepsIdentity,
  assertMayChangeRows,
  assertMayPublish,
  authorizeStoredRows,
} from './stored-rows';
import { noteWritten } from './strapis-reads';
import { isWriteChecked } from './suspension';

// A write, from top to bottom. Strapi calls each step from within the one before it:
//
//   1. writeDocument   the Document Service, for the routes, GraphQL and the admin panel
//   2. writeQuery      `db.query`, once for each row: components, draft and published version
//   3. writeStatement  that row's INSERT, UPDATE or DELETE
//   4. writeRelations  that row's links
//
// Between steps 1 and 2, Strapi validates the data (validation.ts). `runSteps` runs what the
// features add to a step (steps.ts).
//
// A new document gets its owning group in step 3 (new-rows.ts). It gets it in step 4 instead if it
// comes straight from `db.query`, or if its data has a documentId. A create that also publishes
// runs steps 2 to 4 for the draft, and again for the published copy (strapis-reads.ts).
//
// A refusal at any point undoes the whole write. The app's lifecycle hooks run once, and are in a
// transaction only where they would be without the plugin.

/** Step 1. It opens the transaction, which Strapi then uses instead of opening its own. */
export async function writeDocument(sent: DocumentCall): Promise<unknown> {
  assertHasScope(sent.uid);
  await assertMayWriteHere(sent);

  return through(
    writeSteps.all().map((steps) => steps.aroundDocument),
    sent,
    (call) => {
      if (!isWriteChecked(call.uid)) return call.proceed();
      return atomically(async () => {
        const write = await lockDocument(call);
        await authorizeDocument(write);
        const finishSteps = await documentWrite.run(write, () =>
          runSteps((steps) => steps.document?.(write, call))
        );
        const keepDependants = await rememberParentAndDependants(write);

        const result = await asIfCommitting(() => documentWrite.run(write, call.proceed));

        assertNotEnded();
        await finishSteps(result);
        await checkWrittenDocument(write, result);
        await keepDependants?.(result);
        return result;
      });
    }
  );
}

/**
 * Step 2. Strapi opens no transaction for a direct call of `db.query`, so the plugin's transaction
 * begins after the app's `before` hooks, and ends before its `after` hooks. Within step 1, all of
 * this runs in that step's transaction, the hooks included.
 */
export async function writeQuery(call: QueryCall): Promise<unknown> {
  const write = newWrite(call.uid, call);
  await assertMayChangeRows(write);

  async function withHooks(): Promise<unknown> {
    await call.runBeforeHooks();
    await atomically(async () => {
      await lockQuery(write);
      const finishSteps = await runSteps((steps) => steps.query?.(write));
      const checkLinks = await watchColumnLinks(write);

      const result = await call.store({
        statement: (statement, execute) => writeStatement(write, statement, execute),
        relations: (relations) => writeRelations(write, relations),
      });

      noteNewComponents(write, result);
      await checkLinks?.(result);
      await finishSteps(result);
    });
    return call.runAfterHooks();
  }
  const start = writeSteps
    .all()
    .reduceRight(
      (proceed, { aroundQuery }) => (aroundQuery ? () => aroundQuery(write, proceed) : proceed),
      withHooks
    );
  // A component has no owning group. If it is written directly, access to its entry decides.
  const isDirect = isComponent(write.uid) && !write.document && !isInStrapisWrite();
  return isDirect ? queriedComponent.run({ uid: write.uid }, start) : start();
}

/** Step 3. An update or delete also has the access rule in its WHERE, as a read does. */
async function writeStatement(
  write: Write,
  statement: Statement,
  execute: () => Promise<unknown>
): Promise<unknown> {
  assertHasScope(write.uid);
  write.stored = statement.stored;
  await lockDeletion(write, statement);
  await assertKeepsIdentity(statement);
  await assertMayPublish(write, statement);
  const settleOwners = await (statement.type === 'insert'
    ? ownWithInsert(write, statement)
    : authorizeStoredRows(write, statement));
  const finishSteps = await runSteps((steps) => steps.statement?.(statement, write));
  const linkBulkRows = await placeWithInsert(write, statement);
  await validateColumnLinks(write, statement);

  const result = await execute();

  if (statement.type === 'delete') forgetLockedOwners(write.uid);
  await settleOwners?.(result);
  await finishSteps(result);
  await linkBulkRows?.(result);
  return result;
}

/** Step 4. Strapi is given the links that were checked, in place of those that were sent. */
async function writeRelations(write: Write, sent: RelationWrite): Promise<void> {
  assertHasScope(write.uid);
  const { type } = write;
  await lockRelations(write, sent);
  const relations = await withReplacedLinks(write, sent);
  const { id, creating, data } = relations;
  // A copied version repeats stored links, so they do not count as the caller's changes.
  const changes = write.document?.copying ? [] : linkChanges(write, relations);
  const { checked, finishChecks } = await checkedLinks(write, relations);
  const finishSteps = await runSteps((steps) => steps.relations?.(relations, changes, write));
  const moveDependants = await watchInverseSides(id, changes);

  // The row needs its owning group before Strapi writes its links. Otherwise a link that is written
  // from the inverse side would point to a row that the caller cannot see yet.
  if (type && creating && write.newOwner === undefined) await ownAfterInsert(write, type, id, data);
  await relations.proceed(checked);
  if (type && !creating) await moveRowIfAsked(write, type, id, data);

  await finishChecks();
  await moveDependants();
  await finishSteps();
  await assertLinksStayInside(write, id, changes);
  if (creating) await inheritHiddenLinks(write, id);
  noteWritten({ uid: write.uid, id });
}

/** Step 3 alone, for a statement that Strapi or unscoped code builds without `db.query`. */
export const writeLoneStatement: AroundStatement = (statement, execute) =>
  atomically(() => writeStatement(newWrite(statement.uid), statement, execute));

/** Step 4 alone, for a direct call of `attachRelations` or `updateRelations`. */
export const writeLoneRelations = (relations: RelationWrite): Promise<void> =>
  atomically(() => writeRelations(newWrite(relations.uid), relations));
