import { loadHoldings } from '../../isolation/caller/holdings';
import { currentReach } from '../../isolation/caller/reach';
import { currentScope } from '../../isolation/caller/scope';
import { ownerOf } from '../../isolation/directory/groups';
import type { GroupRef } from '../../rules/organization';
import { grantsOf, roleOver } from '../../rules/reach';
import { atLeast, higher } from '../../rules/roles';
import { ACCOUNT_KINDS, type AccountKind } from '../../rules/uids';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { InvitationRecord } from './records';

/** The member whose role an invitation rests on, as `kind:documentId`. Null for the platform's. */
export async function currentSender(): Promise<string | null> {
  const { caller } = currentScope();
  if ((caller.kind !== 'user' && caller.kind !== 'adminUser') || (await currentReach()).platform)
    return null;
  const accounts = from(tableOf(ACCOUNT_KINDS[caller.kind].uid));
  const [documentId] = await run<string[]>(accounts.where({ id: caller.id }).pluck('document_id'));
  return `${caller.kind}:${documentId}`;
}

/** Otherwise a manager could invite themselves in advance, and come back after being removed. */
export async function senderMayStillInvite(
  { sender, role }: InvitationRecord,
  group: GroupRef
): Promise<boolean> {
  if (!sender) return true;
  const [kind, documentId] = sender.split(':') as [AccountKind, string];
  const accounts = from(tableOf(ACCOUNT_KINDS[kind].uid));
  const [id] = await run<number[]>(accounts.where({ document_id: documentId }).pluck('id'));
  if (id === undefined) return false;
  const { organizations, holdings } = await loadHoldings({ kind, id });
  const reach = { platform: false, everything: false, grants: grantsOf(organizations, holdings) };
  return atLeast(roleOver(reach, ownerOf(group)), higher('manager', role));
}
