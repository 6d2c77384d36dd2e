import { inSequence } from '../../common/collections';
import {
  additions,
  isNoChange,
  parseRelationInput,
  type RelationInput,
} from '../../common/relation-input';
import type { Data } from '../../strapi/app/entries';
import { type Link, linksOf } from '../../strapi/database/links';
import { isComponent } from '../../strapi/host/host';
import type { RelationWrite } from '../../strapi/patches/calls';
import { currentAccess } from '../context/current-access';
import { crossLinksAt, crossLinksThrough } from '../ownership/cross-links';
import { isComponentField, isSensitive } from '../plan/models';
import { isAttachment } from '../plan/tenant-links';
import { noAccess } from '../policy/authorize';
import { isAccessible } from '../read/visible';
import type { LinkChange } from './link-targets';
import { assertNoCrossLinks } from './moves';
import type { Write } from './state';
import { runSteps } from './steps';
import { validateCopiedLink, validateLink, validatePlainLink } from './validate-link';

/** Strapi empties a media field if an update mentions it without connecting or disconnecting. */
function inputFor({ attribute, morphed }: Link, { creating, data }: RelationWrite): RelationInput {
  const input = parseRelationInput(data[attribute]);
  return morphed && !creating && attribute in data && isNoChange(input) ? { set: [] } : input;
}

const requestedLinks = (relations: RelationWrite): LinkChange[] =>
  linksOf(relations.uid)
    .map((link) => ({ link, input: inputFor(link, relations) }))
    .filter(({ input }) => !isNoChange(input));

/** The changes that the data asks for, except in the relation that decides the owning group. */
export const linkChanges = ({ type }: Write, relations: RelationWrite): LinkChange[] =>
  requestedLinks(relations).filter(({ link }) => link.attribute !== type?.attribute);

/**
 * In a Document Service write, a component's entry is written next, and its checks cover the
 * component.
 */
export const isPartOfEntry = ({ uid, document }: Write): boolean => isComponent(uid) && !!document;

async function validateChanges(
  write: Write,
  { id, creating, data }: RelationWrite,
  changes: LinkChange[]
): Promise<Data> {
  const checked = { ...data };
  for (const { link, input } of changes) {
    // Links in columns were checked when the row itself was written.
    if (link.inColumn || (isComponentField(link) && write.document)) continue;
    const safe = await (isSensitive(link)
      ? validateLink(link, creating ? undefined : id, input, { row: id, write })
      : validatePlainLink(link, input));
    if (safe) checked[link.attribute] = safe;
    else delete checked[link.attribute];
  }
  // An input that changes nothing is removed. Strapi would take it as an order to empty a media
  // field, hidden files included.
  for (const { attribute, inColumn } of linksOf(write.uid)) {
    if (!inColumn && isNoChange(parseRelationInput(checked[attribute]))) delete checked[attribute];
  }
  return checked;
}

/** Validates a tenant's links, and returns the data for Strapi to write instead of theirs. */
export async function checkedLinks(
  write: Write,
  relations: RelationWrite
): Promise<{ checked: Data; finishChecks(): Promise<void> }> {
  const { uid, id, creating, data } = relations;
  const tasks: Array<() => Promise<void>> = [];
  let checked = { ...data };

  if (
    linksOf(uid).some(({ attribute }) => attribute in data) &&
    !(await currentAccess()).everything
  ) {
    const isAuthorized = creating || write.ownDocument?.owner || isPartOfEntry(write);
    if (
      !isAuthorized &&
      requestedLinks(relations).length > 0 &&
      !(await isAccessible(uid, id, 'write'))
    )
      throw noAccess();
    const all = linkChanges(write, relations);
    const [copied, changes] = write.document?.copying ? [all, []] : [[], all];
    for (const { link, input } of copied) await validateCopiedLink(link, id, input);
    for (const { link } of changes)
      tasks.push(await runSteps((steps) => steps.beforeLinkCheck?.(link, id, write)));
    checked = await validateChanges(write, relations, changes);
  }
  // The plugin writes the owner relation itself, for all versions at once.
  if (write.type) delete checked[write.type.attribute];
  return { checked, finishChecks: () => inSequence(tasks) };
}

/** No link may join two organizations, whoever makes it. */
export async function assertLinksStayInside(
  write: Write,
  id: number,
  changes: LinkChange[]
): Promise<void> {
  const { uid } = write;
  if (isPartOfEntry(write)) return;
  const attributes = changes
    .filter(({ input }) => additions(input).length > 0)
    .map(({ link }) => link.attribute);
  const attaches = attributes.some((attribute) => isAttachment({ uid, attribute }));
  await assertNoCrossLinks(
    await (attaches ? crossLinksAt(uid, [id]) : crossLinksThrough(uid, [id], attributes))
  );
}
