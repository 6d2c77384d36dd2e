import { createHmac } from 'node:crypto';

import { FILE } from '../../../common/uids';
import { bypass } from '../../../core/context/bypass';
import { currentAccess } from '../../../core/context/current-access';
import { currentScope } from '../../../core/context/scope';
import { scopedType } from '../../../core/plan/registry';
import { currentRequest } from '../../../strapi/app/request';
import { host } from '../../../strapi/host/host';
import { isSubmitter } from '../../sharing/rules';
import { signingKey } from '../urls/key';

// A submission refers to its file by an id that anyone can guess, in a later request than the
// upload. So the file's documentId is derived from its sender, and nothing has to be stored or
// cleaned up.

/** The prefix of the documentId of each file that a visitor uploads. */
export const VISITORS_PREFIX = 'visitor';

const SUBMIT_WITHIN_MS = 24 * 60 * 60_000;

/** Whether the caller's uploads go to an organization that they are not in. */
export const uploadsAsVisitor = async (): Promise<boolean> =>
  scopedType(FILE) !== undefined && isSubmitter(scopedType(FILE), await currentAccess());

function sender(): unknown {
  const { caller } = currentScope();
  const request = currentRequest();
  return caller.kind === 'visitor' ? [request?.ip, request?.get('User-Agent')] : caller;
}

export function visitorsDocumentId(hash: string): string {
  const hmac = createHmac('sha256', signingKey()).update(JSON.stringify([sender(), hash]));
  return `${VISITORS_PREFIX}${hmac.digest('hex').slice(0, 17)}`;
}

/** Returns the files that the caller has uploaded as a visitor within the last day. */
export async function sentByCaller(ids: number[]): Promise<number[]> {
  if (ids.length === 0) return [];
  const files: Array<{ id: number; documentId: string; hash: string }> = await bypass(
    'file storage',
    () =>
      host()
        .db.query(FILE)
        .findMany({
          select: ['id', 'documentId', 'hash'],
          where: { id: ids, createdAt: { $gt: new Date(Date.now() - SUBMIT_WITHIN_MS) } },
        })
  );
  return files
    .filter(({ documentId, hash }) => documentId === visitorsDocumentId(hash))
    .map(({ id }) => id);
}
