import {
  additions,
  isNoChange,
  parseRelationInput,
  type RelationInput,
} from '../../common/relation-input';
import { FILE } from '../../common/uids';
import { vetNewFile } from '../../features/media/uploads/file-rows';
import { followNewFolder } from '../../features/media/ownership/folders';
import { noteTexts } from '../../features/media/text-writes';
import { settleLinkStatus } from '../../features/sharing/link-status';
import type { Data } from '../../strapi/app/entries';
import { type Link, linksOf } from '../../strapi/database/links';
import { atomically } from '../../strapi/database/transactions';
import type { RelationWrite } from '../../strapi/hooks/entity-manager';
import { isComponent } from '../../strapi/host/host';
import { currentReach } from '../context/reach';
import { crossLinksAt, crossLinksThrough } from '../ownership/cross-links';
import { assertNoCrossLinks } from '../ownership/move';
import { ownedType } from '../plan/registry';
import { holdsComponents, isSensitive } from '../plan/watched';
import { outOfReach } from '../policy/permit';
import { assertHasScope } from '../policy/strict';
import { isAccessible } from '../read/visible';
import { actionOn, documentAction, noteWritten } from './action';
import { watchDraftTwins } from './draft-twins';
import { typeOwnedThrough, watchInverseSide } from './inverse-writes';
import { holdLinkEnds } from './link-holds';
import type { LinkChange } from './link-targets';
import { ownNewRow } from './new-rows';
import { moveRowIfAsked } from './owner-writes';
import { withReplacedLinks } from './replaced-versions';
import { runSteps } from './steps';
import { vetCopiedLink, vetLink, vetPlainLink } from './vet-link';

/** Strapi empties a media field on an update that mentions it and names no change. */
function inputFor({ attribute, morphed }: Link, { creating, data }: RelationWrite): RelationInput {
  const input = parseRelationInput(data[attribute]);
  return morphed && !creating && attribute in data && isNoChange(input) ? { set: [] } : input;
}

/** The data for Strapi to write: what was checked, in place of what was sent. */
async function vetted(
  { uid, id, creating, data }: RelationWrite,
  changes: LinkChange[]
): Promise<Data> {
  const checked = { ...data };
  for (const { link, input } of changes) {
    // Links in columns were checked when the row itself was written.
    if (link.inColumn) continue;
    if (holdsComponents(link) && documentAction.get()) continue;
    const safe = await (isSensitive(link)
      ? vetLink(link, creating ? undefined : id, input, id)
      : vetPlainLink(link, input));
    if (safe) checked[link.attribute] = safe;
    else delete checked[link.attribute];
  }
  // What is left may name no change, which would empty a media field, hidden files included.
  for (const { attribute, inColumn } of linksOf(uid)) {
    if (!inColumn && isNoChange(parseRelationInput(checked[attribute]))) delete checked[attribute];
  }
  return checked;
}

async function assertLinksStayInside(
  { uid, id }: RelationWrite,
  changes: LinkChange[]
): Promise<void> {
  // The entry that holds the component is written next, and checks all that it holds.
  if (isComponent(uid) && documentAction.get()) return;
  const attributes = changes
    .filter(({ input }) => additions(input).length > 0)
    .map(({ link }) => link.attribute);
  const attaches = uid === FILE && attributes.includes('related');
  await assertNoCrossLinks(
    await (attaches ? crossLinksAt(uid, [id]) : crossLinksThrough(uid, [id], attributes))
  );
}

async function writeRelations(write: RelationWrite): Promise<void> {
  const { uid, id, creating, data } = write;
  assertHasScope(uid);
  const type = ownedType(uid);
  const requested = linksOf(uid)
    .map((link) => ({ link, input: inputFor(link, write) }))
    .filter(({ input }) => !isNoChange(input));
  const besideOwner = requested.filter(({ link }) => link.attribute !== type?.attribute);
  const [copied, changes] = documentAction.get()?.copying ? [besideOwner, []] : [[], besideOwner];

  await holdLinkEnds(write, besideOwner);

  const mentionsLinks = linksOf(uid).some(({ attribute }) => attribute in data);
  const restricted = mentionsLinks && !(await currentReach()).everything;
  const trusted = creating || actionOn(uid)?.owner || (isComponent(uid) && documentAction.get());
  const doubtful = restricted && !trusted && requested.length > 0;
  if (doubtful && !(await isAccessible(uid, id, 'write'))) throw outOfReach();

  if (restricted) for (const { link, input } of copied) await vetCopiedLink(link, id, input);
  const afterwards: Array<() => Promise<unknown>> = [];
  if (restricted && actionOn(uid))
    for (const { link } of changes) afterwards.push(await watchDraftTwins(link, id));
  const checked = restricted ? await vetted(write, changes) : { ...data };
  // The plugin writes the owner relation itself, for all versions at once.
  if (type) delete checked[type.attribute];

  afterwards.push(await runSteps((steps) => steps.relations?.(write, changes)));
  for (const { link, input } of changes) {
    const dependant = typeOwnedThrough(link);
    if (dependant) afterwards.push(await watchInverseSide(dependant, link, id, input));
  }

  // First, or a link from the inverse side would name a row that the caller cannot see yet.
  if (type && creating) await ownNewRow(type, id, data);
  await write.proceed(checked);

  if (type && !creating) await moveRowIfAsked(type, id, data);
  if (type && !creating) await followNewFolder(type, id, data);
  for (const task of afterwards) await task();
  if (besideOwner.length > 0 && !(isComponent(uid) && documentAction.get()))
    await settleLinkStatus({ uid, id });
  await assertLinksStayInside(write, changes);
  if (type && creating && uid === FILE) await vetNewFile(type, id);
  await noteTexts(write);
  noteWritten(uid, id);
}

export const aroundRelations = (write: RelationWrite): Promise<void> =>
  atomically(async () =>
    writeRelations(
      write.creating ? { ...write, data: await withReplacedLinks(write.uid, write.data) } : write
    )
  );
