import { isDeepStrictEqual } from 'node:util';

import memoize from 'lodash/memoize.js';

import type { GroupRef } from '../../common/organization';
import { type Assignment, assignmentOf, higher, type Role } from '../../common/roles';
import { ADMIN_USER, API_TOKEN, USER } from '../../common/uids';
import { type Access, EVERYTHING, roleOver } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { permissionsOf, stillPasses } from '../../strapi/app/credentials';
import { callerOf, currentRequest } from '../../strapi/app/request';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { Invitation } from '../../types';
import { mayAssign } from '../members/may-assign';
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

/** What the sender can access now, or undefined if they could no longer use their route. */
async function accessOf({ sender, senderAccess }: Sender): Promise<Access | undefined> {
  if (!sender) return EVERYTHING;
  const [kind, documentId] = sender.split(':') as [keyof typeof SENDERS, string];
  const [id] = await run<number[]>(
    from(tableOf(SENDERS[kind])).where({ document_id: documentId }).orderBy('id').pluck('id')
  );
  if (id === undefined) return undefined;
  const caller = { kind, id };
  const passes = await bypass('service bookkeeping', () =>
    stillPasses(caller, senderAccess ?? { actions: [] })
  );
  return passes ? currentAccess({ caller, accountsOpen: false }) : undefined;
}

/** The lowest role that can send this invitation. */
export const roleToSend = ({ role }: Pick<InvitationRecord, 'role'>): Role =>
  higher('manager', role);

/** Whether an invitation's sender could take this role away from a member of the group. */
export async function mayReplace(
  record: Sender,
  group: GroupRef,
  held: Assignment
): Promise<boolean> {
  const access = await accessOf(record);
  return access !== undefined && mayAssign(access, ownerOf(group), held);
}

/**
 * A test that says why an invitation's sender could no longer send it, if so, and looks each sender
 * up once. Without it, people could invite themselves in advance, and come back after being removed.
 */
export function senderTest(): (
  record: InvitationRecord,
  group: GroupRef
) => Promise<Invitation['reason']> {
  const lookUp = memoize(accessOf, ({ sender, senderAccess }) =>
    JSON.stringify([sender, senderAccess])
  );
  return async (record, group) => {
    const access = await lookUp(record);
    if (access && (await mayAssign(access, ownerOf(group), assignmentOf(record)))) return undefined;
    return access && roleOver(access, ownerOf(group)) ? 'senderRoleTooLow' : 'senderLostAccess';
  };
}
