import { isDeepStrictEqual } from 'node:util';

import type { GroupRef } from '../../common/organization';
import { atLeast, higher } from '../../common/roles';
import { ADMIN_USER, API_TOKEN, USER } from '../../common/uids';
import { roleOver } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import { currentReach } from '../../core/context/reach';
import { currentScope } from '../../core/context/scope';
import { accessOf, stillPasses } from '../../strapi/app/credentials';
import { callerOf, currentRequest } from '../../strapi/app/request';
import { from, run, tableOf } from '../../strapi/database/sql';
import { ownerOf } from '../organizations/groups';
import type { InvitationRecord, Sender } from './records';

const SENDERS = { user: USER, adminUser: ADMIN_USER, token: API_TOKEN };

/** Whose right an invitation rests on. The app's own code has none to lose. */
export async function currentSender(): Promise<Sender> {
  const { caller } = currentScope();
  if (!('id' in caller)) return { sender: null, senderAccess: null };
  const [documentId] = await run<string[]>(
    from(tableOf(SENDERS[caller.kind])).where({ id: caller.id }).pluck('document_id')
  );
  const request = currentRequest();
  // Inside `runAs`, the route let someone else through.
  const isOwn = request && isDeepStrictEqual(callerOf(request), caller);
  const senderAccess = isOwn ? await bypass('service bookkeeping', () => accessOf(request)) : null;
  return { sender: `${caller.kind}:${documentId}`, senderAccess };
}

/**
 * Whether the sender could send the same invitation now. Otherwise people could invite themselves
 * in advance, and come back after being shut out.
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
  const reach = await currentReach({ caller, accountsOpen: false });
  return atLeast(roleOver(reach, ownerOf(group)), higher('manager', role));
}
