import type { OwnedType } from '../../rules/schema/owned-types';
import { FILE } from '../../rules/uids';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import { assertMayWrite } from '../caller/permit';
import { versionsAround } from '../ownership/versions';
import { assertFits } from './storage-limit';

/** Call once a new file has its owner. A contributor or a visitor adds files, but no public ones. */
export async function vetNewFile(type: OwnedType, id: number): Promise<void> {
  const [owner] = await versionsAround(FILE, [id]);
  if (owner.organization === null) return;
  if ((await countOf(from(tableOf(FILE)).where({ id, is_public: true }))) > 0)
    await assertMayWrite(type, [owner]);
  await assertFits(owner.organization);
}
