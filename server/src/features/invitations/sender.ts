import { isDeepStrictEqual } from 'node:util';

import type { GroupRef } from '../../common/organization';
import { atLeast, higher } from '../../common/roles';
import { ADMIN_USER, API_TOKEN, USER } from '../../common/uids';
import { roleOver } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { permissionsOf, stillPasses } from '../../strapi/app/credentials';
import { callerOf, currentRequest } from '../../strapi/app/request';
import { from, run, tableOf } from '../../strapi/database/sql';
import { ownerOf } from '../organizations/groups';
import type { InvitationRecord, Sender } from './records';

const SENDERS = { user: USER, adminUser: ADMIN_USER, token: API_TOKEN };

/**
 * The sender to store with an invitation, which is usable only while they may still invite. The
 * app's own code is not stored, because it has no permissions to lose.
 */
export async function currentSender(): Promise<Sender> {
  const { caller } = currentScope();
  if (!('id' in caller)) return { sender: null, senderAccess: null };
  const [documentId] = await run<string[]>(
    from(tableOf(SENDERS[caller.kind])).where({ id: caller.id }).pluck('document_id')
  );
  const request = currentRequest();
  // Inside `runAs`, the request's permissions belong to a different caller.
  const isOwn = request && isDeepStrictEqual(callerOf(request), caller);
  const senderAccess = isOwn
    ? await bypass('service bookkeeping', () => permissionsOf(request))
    : null;
  return { sender: `${caller.kind}:${documentId}`, senderAccess };
}

/**
 * Whether the sender could still send the same invitation. Without this check, people could invite
 * themselves in advance, and come back after being removed.
 */
export async function senderMayStillInvite(
  { sender, senderAccess, role }: InvitationRecord,
  group: GroupRef
): Promise<boolean> {
  if (!sender) return true;
  const [kind, documentId] = sender.split(':') as [keyof typeof SENDERS, string];
  const [id] = await run<number[]>(
    from(tableOf(SENDERS[kind])).where({ document_id: documentId }).orderBy('id').pluck('id')
  );
  if (id === undefined) return false;
  const caller = { kind, id };
  if (
    !(await bypass('service bookkeeping', () =>
      stillPasses(caller, senderAccess ?? { actions: [] })
    ))
  )
    return false;
  const access = await currentAccess({ caller, accountsOpen: false });
  return atLeast(roleOver(access, ownerOf(group)), higher('manager', role));
}
