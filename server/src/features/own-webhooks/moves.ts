import uniqBy from 'lodash/uniqBy.js';

import { FILE, FOLDER } from '../../common/uids';
import type { Move } from '../../core/ownership/derive';
import { host } from '../../strapi/host/host';
import { organizationNames } from '../organizations/groups';
import { cacheTagOf } from '../scope/cache-keys';
import { note } from './queue';

/** To the organization that an entry or a file leaves, the move is a deletion. Its site must drop it. */
export async function noteDepartures(moves: Move[]): Promise<void> {
  const leaving = uniqBy(
    moves.filter(
      ({ type, from, to }) => type.uid !== FOLDER && from.organization !== to.organization
    ),
    ({ type, documentId }) => `${type.uid} ${documentId}`
  );
  if (leaving.length === 0) return;
  const names = await organizationNames(
    'id',
    leaving.map(({ from }) => from.organization)
  );
  for (const { type, documentId, from } of leaving) {
    const left = names.get(from.organization);
    if (!left) continue;
    const organization = {
      documentId: left.documentId,
      slug: left.slug,
      cacheTag: cacheTagOf(left.documentId),
    };
    const { uid, modelName: model } = host().getModel(type.uid as never);
    await (type.uid === FILE
      ? note('media.delete', { media: { documentId }, organization }, true)
      : note('entry.delete', { model, uid, entry: { documentId }, organization }, true));
  }
}
