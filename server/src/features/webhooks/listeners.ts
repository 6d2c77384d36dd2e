import { isRecord } from '../../common/collections';
import { type Subject, subjectOf } from '../../common/event-subject';
import { toRowId } from '../../common/ids';
import { atLeast } from '../../common/roles';
import { PLUGIN_ID } from '../../common/uids';
import type { Access, Grant } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import type { Scope } from '../../core/context/caller';
import { currentAccess } from '../../core/context/current-access';
import { currentScope, isSystem, runIn } from '../../core/context/scope';
import { hidesRows } from '../../core/plan/models';
import { scopedType } from '../../core/plan/registry';
import { isAccessible } from '../../core/read/visible';
import { host } from '../../strapi/host/host';
import {
  patchEventHub,
  patchLifecycleSubscribers,
  type LifecycleEvent,
} from '../../strapi/patches/event-hub';
import { groupsByDocumentId } from '../organizations/groups';
import { noteGroupListener, ownerInEvent } from '../sites/content-events';
import { hears, withEntry } from './readable';

type Payload = Record<string, unknown>;

/** Strapi's events about the panel's accounts and roles, and about releases. */
const PLATFORM_EVENT = /^(admin\.|releases?\.|(user|role|permission)\.(create|update|delete)$)/;

const grantIn = ({ grants }: Access, organization: unknown): Grant | undefined =>
  [...grants.values()].find(
    (grant) => isRecord(organization) && grant.organization.documentId === organization.documentId
  );

async function readsSubject(access: Access, payload: Payload, subject: Subject): Promise<boolean> {
  const { uid, row } = subject;
  const type = scopedType(uid);
  const isOnSite =
    type?.public &&
    (row.publishedAt || !type.draftAndPublish) &&
    access.named &&
    access.named.state !== 'inactive' &&
    access.named.id === ownerInEvent(payload)?.organization;
  return Boolean(isOnSite) || hears(access, payload, subject);
}

/** Members and invitations are for the managers of their group, and domains for owners. */
async function managesSubject(access: Access, event: string, payload: Payload): Promise<boolean> {
  const grant = grantIn(access, payload.organization);
  if (!grant) return false;
  if (grant.role === 'owner' || event.startsWith(`${PLUGIN_ID}.organization.`)) return true;
  const [group] = await groupsByDocumentId([
    (payload.userGroup as Payload | undefined)?.documentId,
  ]);
  return group !== undefined && atLeast(grant.groups.get(group.id), 'manager');
}

const organizationsOf = ({ grants, named }: Access): number[] =>
  grants.size === 0 && named ? [named.id] : [...grants.keys()];

/** An event of the app's own belongs to the organization that it names, or else to its emitter's. */
async function isForReach(
  access: Access,
  event: string,
  payload: Payload,
  emitter: Scope
): Promise<boolean> {
  const subject = subjectOf(event, payload);
  if (subject) return readsSubject(access, payload, subject);
  if (event.startsWith(`${PLUGIN_ID}.`)) return managesSubject(access, event, payload);
  if (PLATFORM_EVENT.test(event)) return false;
  if (isRecord(payload.organization) && payload.organization.documentId)
    return grantIn(access, payload.organization) !== undefined;
  const emitters = organizationsOf(await currentAccess(emitter));
  return emitters.length === 0 || organizationsOf(access).some((id) => emitters.includes(id));
}

async function argumentsFor(
  listener: Scope,
  event: string,
  args: unknown[]
): Promise<unknown[] | undefined> {
  const emitter = currentScope();
  const payload = isRecord(args[0]) ? args[0] : {};
  const subject = subjectOf(event, payload);
  if (emitter === listener || args.every((arg) => arg === undefined)) return args;
  return bypass('service bookkeeping', async () => {
    // A feed outlasts a change of membership, so the groups are read anew for each event.
    const access = await currentAccess({ ...listener, access: undefined });
    if (access.everything) return args;
    if (!(await isForReach(access, event, payload, emitter))) return undefined;
    return subject ? [await withEntry(payload, subject, access), ...args.slice(1)] : args;
  });
}

/** A lifecycle subscriber gets others' calls only for a row that its caller reads, once that is written. */
async function hearsLifecycle(
  listener: Scope,
  { action, uid, result }: LifecycleEvent
): Promise<boolean> {
  if (currentScope() === listener || !hidesRows(uid)) return true;
  const id =
    isRecord(result) && ['afterCreate', 'afterUpdate'].includes(action)
      ? toRowId(result.id)
      : undefined;
  return runIn(
    { ...listener, access: undefined },
    async () => (await currentAccess()).everything || (id !== undefined && isAccessible(uid, id))
  );
}

/** A listener that a tenant's request adds, to the event hub or to the database's lifecycles, hears only what that caller may read. */
export function filterListeners(): void {
  patchLifecycleSubscribers(() => {
    const listener = currentScope();
    return isSystem(listener) ? undefined : (event) => hearsLifecycle(listener, event);
  });
  patchEventHub(() => {
    const listener = currentScope();
    if (isSystem(listener)) return undefined;
    noteGroupListener();
    return (event, args) =>
      argumentsFor(listener, event, args).catch((error: unknown) => {
        // Nothing awaits Strapi's events, so an error would end the process.
        host().log.error(`[tenancy] A listener did not get the event ${event}: ${String(error)}`);
        return undefined;
      });
  });
}
