import { isRecord } from '../../../common/collections';
import { additions, parseRelationInput } from '../../../common/relation-input';
import type { OwnedType } from '../../../core/plan/scoped-types';
import { accountKindOf, FILE } from '../../../common/uids';
import type { Data } from '../../../strapi/app/entries';
import { refusalCodeOf } from '../../../strapi/host/errors';
import { linkOf } from '../../../strapi/database/links';
import { currentScope } from '../../../core/context/scope';
import { ownAccounts } from '../../../core/context/own-account';
import { fileLinksOf } from '../../../core/plan/tenant-links';
import { targetOf } from '../../../core/write/link-targets';

/** Whether this is the data of a file that goes into a media field of the caller's own account. */
export function isForOwnAccount({ uid }: OwnedType, data: Data): boolean {
  const [item, ...others] = uid === FILE ? additions(parseRelationInput(data.related)) : [];
  const target = item && targetOf(linkOf(FILE, 'related'), item);
  const kind = target && accountKindOf(target.uid);
  if (!kind || others.length > 0 || data.folder) return false;
  const field = isRecord(item.__pivot) ? item.__pivot.field : undefined;
  return (
    ownAccounts(kind, currentScope()).includes(target.id) &&
    fileLinksOf(target.uid).some(({ attribute, morphed }) => morphed && attribute === field)
  );
}

const NO_CHOICE = ['NO_GROUP', 'ROLE_TOO_LOW', 'GROUP_REQUIRED'];

/** Someone without one group to write to still has an account, whose file then has no owner. */
export function ownerlessIfPersonal(type: OwnedType, data: Data, error: unknown): null {
  if (NO_CHOICE.includes(refusalCodeOf(error) ?? '') && isForOwnAccount(type, data)) return null;
  throw error;
}
