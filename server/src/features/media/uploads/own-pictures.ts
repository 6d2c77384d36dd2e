import { isRecord } from '../../../common/collections';
import { additions, parseRelationInput } from '../../../common/relation-input';
import { accountKindOf, FILE } from '../../../common/uids';
import { ownAccounts } from '../../../core/context/own-account';
import { currentScope } from '../../../core/context/scope';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { targetOf } from '../../../core/write/link-targets';
import type { Data } from '../../../strapi/app/entries';
import { linkOf } from '../../../strapi/database/links';
import { fileLinksOf } from '../urls/file-fields';

/** Whether this is the data of a file that goes into a media field of the caller's own account. */
export function isForOwnAccount({ uid }: ScopedType, data: Data): boolean {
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
