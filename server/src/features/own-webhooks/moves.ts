import uniqBy from 'lodash/uniqBy.js';

import { FILE, FOLDER } from '../../common/uids';
import { type Move, organizationsOf } from '../../core/ownership/derive';
import { host } from '../../strapi/host/host';
import { organizationNames } from '../organizations/groups';
import { cacheTagOf } from '../scope/cache-keys';
import { note } from './queue';

const changesOrganization = ({ type, from, to }: Move): boolean =>
  type.uid !== FOLDER && from.organization !== null && from.organization !== to.organization;

/** A move is a deletion to the organization that it leaves, and a creation to the other. */
export async function noteMoves(all: Move[]): Promise<void> {
  const moves = uniqBy(
    all.filter(changesOrganization),
    (one) => `${one.type.uid} ${one.documentId}`
  );
  const names = await organizationNames<number | null>('id', organizationsOf(moves));
  for (const { type, documentId, from, to } of moves) {
    const { uid, modelName: model } = host().getModel(type.uid as never);
    for (const [action, owner] of [
      ['delete', from],
      ['create', to],
    ] as const) {
      const { documentId: key, slug } = names.get(owner.organization) ?? {};
      if (!key) continue;
      const organization = { documentId: key, slug, cacheTag: cacheTagOf(key) };
      await (type.uid === FILE
        ? note(`media.${action}`, { media: { documentId }, organization }, true)
        : note(`entry.${action}`, { model, uid, entry: { documentId }, organization }, true));
    }
  }
}
