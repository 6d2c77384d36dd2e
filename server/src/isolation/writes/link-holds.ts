import { additions } from '../../rules/relation-input';
import { idsByModel } from '../../rules/rows';
import { FILE } from '../../rules/uids';
import type { Link } from '../../strapi/database/links';
import { needsLocks } from '../../strapi/database/locks/held';
import { type Hold, lockRows } from '../../strapi/database/locks/rows';
import { tableOf } from '../../strapi/database/sql';
import type { RelationWrite } from '../../strapi/hooks/entity-manager';
import { readHeld } from '../ownership/holds';
import { versionsAround } from '../ownership/versions';
import { ownedType } from '../schema/registry';
import { isSensitive } from '../schema/watched';
import { documentAction } from './action';
import { type LinkChange, linkedTargets, type Target, targetOf } from './link-targets';

// A link changes only while the entry that declares it is held, so that the links which a write
// has checked are those that Strapi then replaces.

async function holdEntries(targets: Target[], hold: Hold): Promise<void> {
  for (const { uid, ids } of idsByModel(targets)) {
    if (ownedType(uid)) await readHeld(uid, hold, () => versionsAround(uid, ids));
    else await lockRows(tableOf(uid), ids, hold);
  }
}

const changesTargets = (link: Link): boolean =>
  link.inverse || (link.uid === FILE && link.attribute === 'related');

/** The targets that a change adds or may remove. */
async function touched({ id, creating }: RelationWrite, change: LinkChange): Promise<Target[]> {
  const { link, input } = change;
  const items = [...additions(input), ...('set' in input ? [] : input.disconnect)];
  const replaces = !creating && changesTargets(link) && ('set' in input || !link.toMany);
  return [
    ...items.flatMap((item) => targetOf(link, item) ?? []),
    ...(replaces ? await linkedTargets(link, id) : []),
  ];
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
  for (const change of twoWay) await holdEntries(await touched(write, change), 'change');
}
