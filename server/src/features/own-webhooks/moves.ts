import uniqBy from 'lodash/uniqBy.js';

import type { Owner } from '../../common/owner';
import { FILE, FOLDER } from '../../common/uids';
import { type Move, organizationsOf } from '../../core/ownership/derive';
import { currentTransaction } from '../../strapi/database/sql';
import { host } from '../../strapi/host/host';
import { organizationNames } from '../organizations/groups';
import { cacheTagOf } from '../scope/cache-keys';
import { note } from './queue';

const changesOrganization = ({ type, from, to }: Move): boolean =>
  type.uid !== FOLDER && from.organization !== null && from.organization !== to.organization;

const keyOf = ({ type, documentId }: Move): string => `${type.uid} ${documentId}`;

/** For each transaction, the organization that each of its moved entries was in when it began. */
const allOrigins = new WeakMap<object, Map<string, number | null>>();

function originsIn(transaction: object): Map<string, number | null> {
  const origins = allOrigins.get(transaction) ?? new Map<string, number | null>();
  allOrigins.set(transaction, origins);
  return origins;
}

/** A move is a deletion to the organization that it leaves, and a creation to the other. */
export async function noteMoves(all: Move[]): Promise<void> {
  const moves = uniqBy(all.filter(changesOrganization), keyOf);
  const names = await organizationNames<number | null>('id', organizationsOf(moves));
  const origins = originsIn((await currentTransaction()) ?? moves);
  for (const move of moves) {
    const { type, documentId, from, to } = move;
    const { uid, modelName: model } = host().getModel(type.uid as never);
    const origin = origins.get(keyOf(move)) ?? from.organization;
    origins.set(keyOf(move), origin);
    // If one transaction moves an entry several times, only its origin has ever had it.
    const events: Array<[action: string, owner: Owner]> = [];
    if (from.organization === origin) events.push(['delete', from]);
    if (to.organization !== origin) events.push(['create', to]);
    for (const [action, owner] of events) {
      const { documentId: key, slug } = names.get(owner.organization) ?? {};
      if (!key) continue;
      const organization = { documentId: key, slug, cacheTag: cacheTagOf(key) };
      await (type.uid === FILE
        ? note(`media.${action}`, { media: { documentId }, organization }, true)
        : note(`entry.${action}`, { model, uid, entry: { documentId }, organization }, true));
    }
  }
}
