import { additions, parseRelationInput } from '../../rules/relation-input';
import type { Data } from '../../strapi/app/entries';
import { schemaOf } from '../../strapi/app/host';
import { type Link, linksOf } from '../../strapi/database/links';
import { from, run, tableOf } from '../../strapi/database/sql';
import { currentReach } from '../caller/reach';
import { ownedType } from '../schema/registry';
import { isSensitive } from '../schema/watched';
import { actionOn, type DocumentAction } from './action';
import { typeOwnedThrough } from './inverse-writes';
import { hiddenAmong, linkedTargets, linkInUse, targetOf } from './link-targets';

// Publishing and discarding delete a version, and with it the links that others' entries have to
// it. The copy lacks those that their drafts no longer have, so it is given them here.

/** The two-way relations in which a link is the other entry's, and not this one's to drop. */
const othersLinksOf = (uid: string): Link[] =>
  linksOf(uid).filter(
    (link) =>
      isSensitive(link) &&
      !link.inColumn &&
      !typeOwnedThrough(link) &&
      link.attribute !== ownedType(uid)?.attribute &&
      (link.inverse || (!ownedType(uid) && schemaOf(uid)?.attributes[link.attribute].inversedBy))
  );

/** Call with the rows that Strapi is about to copy, before it deletes their counterparts. */
export async function noteReplacedLinks(action: DocumentAction, sources: Data[]): Promise<void> {
  const links = othersLinksOf(action.uid);
  if (links.length === 0 || (await currentReach()).everything) return;
  action.keptLinks = [];
  for (const { documentId, locale = null, publishedAt } of sources) {
    const versions = from(tableOf(action.uid)).where({ document_id: documentId, locale });
    const replaced = publishedAt
      ? versions.whereNull('published_at')
      : versions.whereNotNull('published_at');
    for (const id of await run<number[]>(replaced.pluck('id'))) {
      for (const link of links) {
        const ids = (await hiddenAmong(await linkedTargets(link, id))).map((target) => target.id);
        if (ids.length > 0) action.keptLinks.push({ locale, link, ids });
      }
    }
  }
}

/** The data of a copy, with those links. */
export async function withReplacedLinks(uid: string, data: Data): Promise<Data> {
  const completed = { ...data };
  for (const { locale, link, ids } of actionOn(uid)?.keptLinks ?? []) {
    if (locale !== (data.locale ?? null)) continue;
    const items = additions(parseRelationInput(data[link.attribute]));
    const missing = ids.filter((id) => !items.some((item) => item.id === id)).map((id) => ({ id }));
    if (missing.length === 0) continue;
    const targets = link.toMany ? [] : items.flatMap((item) => targetOf(link, item) ?? []);
    if ((await hiddenAmong(targets)).length < targets.length) throw linkInUse(link);
    completed[link.attribute] = {
      set: link.toMany ? [...items, ...missing] : ids.map((id) => ({ id })),
    };
  }
  return completed;
}
