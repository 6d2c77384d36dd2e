import { additions } from '../../common/relation-input';
import { idsByModel } from '../../common/rows';
import { FILE } from '../../common/uids';
import { type Link, linksOf } from '../../strapi/database/links';
import { needsLocks } from '../../strapi/database/locks/held';
import { type Hold, lockRows } from '../../strapi/database/locks/rows';
import { from, tableOf } from '../../strapi/database/sql';
import type { RelationWrite } from '../../strapi/hooks/entity-manager';
import type { Statement } from '../../strapi/hooks/query-hooks';
import { readHeld } from '../ownership/holds';
import { inBatches, selectVersions, type Version, versionsAround } from '../ownership/versions';
import { ownedType } from '../plan/registry';
import { type Step, stepSql, targetsOf } from '../plan/tenant-links';
import { isSensitive } from '../plan/watched';
import { documentAction } from './action';
import { type LinkChange, linkedTargets, type Target, targetOf } from './link-targets';

// A link changes only while the entry that declares it is held, so that the links which a write
// has checked are those that Strapi then replaces. Publishing copies the links to an entry too, so
// one with drafts is in use by whoever adds or removes such a link.

async function holdEntries(targets: Target[], hold: Hold): Promise<void> {
  for (const { uid, ids } of idsByModel(targets)) {
    if (ownedType(uid)) await readHeld(uid, hold, () => versionsAround(uid, ids));
    else await lockRows(tableOf(uid), ids, hold);
  }
}

/** Holds the documents at one end of the links that have these rows at the other. */
async function holdEnd(
  end: 'source' | 'target',
  step: Step,
  ids: number[],
  hold: Hold
): Promise<void> {
  const { table, uid: source, sourceColumn, targetColumn } = step.link;
  const [uid, own, other] =
    end === 'source'
      ? [source, sourceColumn, targetColumn]
      : [step.target, targetColumn, sourceColumn];
  await readHeld<Version>(uid, hold, () =>
    inBatches(ids, (batch) =>
      selectVersions(uid).whereIn(
        'v.document_id',
        from(`${table} as l`)
          .join(`${tableOf(uid)} as e`, 'e.id', `l.${own}`)
          .whereRaw(stepSql(step))
          .whereIn(`l.${other}`, batch)
          .select('e.document_id')
      )
    )
  );
}

const stepsToDrafts = (links: Link[]): Step[] =>
  links.flatMap((link) =>
    targetsOf(link).flatMap((target) =>
      ownedType(target)?.draftAndPublish ? { link, target } : []
    )
  );

/** Call before a statement deletes rows, and their links with them. */
export async function holdLinkedByDeleted({ uid, type, matching }: Statement): Promise<void> {
  const steps = type === 'delete' && needsLocks() ? stepsToDrafts(linksOf(uid)) : [];
  if (steps.length === 0) return;
  const ids = (await matching<{ id: number }>({ id: 'id' })).map(({ id }) => id);
  for (const step of steps) await holdEnd('target', step, ids, 'use');
}

const changesTargets = (link: Link): boolean =>
  link.inverse || (link.uid === FILE && link.attribute === 'related');

const mayDrop = ({ link, input }: LinkChange): boolean =>
  'set' in input || input.disconnect.length > 0 || !link.toMany;

/** For a link whose write changes its targets, or takes them from other entries. */
async function holdTargets(write: RelationWrite, { link, input }: LinkChange): Promise<void> {
  const named = [...additions(input), ...('set' in input ? [] : input.disconnect)].flatMap(
    (item) => targetOf(link, item) ?? []
  );
  const replaces = !write.creating && changesTargets(link) && ('set' in input || !link.toMany);
  const holdLosers = async (): Promise<void> => {
    if (!link.exclusive || !ownedType(link.uid) || documentAction.get()?.copying) return;
    const ids = named.map(({ id }) => id);
    await holdEnd('source', { link, target: link.target as string }, ids, 'change');
  };
  await holdLosers();
  await holdEntries([...named, ...(replaces ? await linkedTargets(link, write.id) : [])], 'change');
  // Another write may have taken the targets while this one waited.
  await holdLosers();
}

/** Call before a write's links are checked. Groups and organizations have a lock of their own. */
export async function holdLinkEnds(write: RelationWrite, changes: LinkChange[]): Promise<void> {
  if (!needsLocks()) return;
  const { uid, id, creating } = write;
  // A copy keeps the links of the version that it replaces, which is held.
  const copying = documentAction.get()?.copying;
  const twoWay = changes.filter(
    ({ link }) =>
      isSensitive(link) &&
      (ownedType(uid) || ownedType(link.target ?? '')) &&
      (changesTargets(link) ? !copying : link.exclusive)
  );
  // Nothing may link to this entry while the list of those that do is being replaced.
  if (!creating && twoWay.some(({ link }) => link.inverse))
    await holdEntries([{ uid, id }], 'replace');
  else if (!creating && changes.length > 0 && ownedType(uid) && !documentAction.get())
    await holdEntries([{ uid, id }], 'change');
  for (const change of twoWay) await holdTargets(write, change);
  const dropping = creating ? [] : changes.filter(mayDrop).map(({ link }) => link);
  for (const step of stepsToDrafts(dropping)) await holdEnd('target', step, [id], 'use');
}
