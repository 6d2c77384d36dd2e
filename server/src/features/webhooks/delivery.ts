import { isRecord } from '../../common/collections';
import { type Subject, subjectOf } from '../../common/event-subject';
import { PLUGIN_ID } from '../../common/uids';
import { type Access, onlyOrganization } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { addBindingColumn, type Binding, storedWebhooks } from '../../strapi/app/webhooks';
import { type Delivery, patchWebhooks } from '../../strapi/patches/webhooks';
import { organizationById } from '../organizations/groups';
import { cacheTagOf } from '../scope/cache-keys';
import { scope } from '../scope/service';
import { isShared, readsEventEntry, withEntry } from './readable';

type Payload = Delivery['payload'];

/** An empty binding. A webhook that has it receives nothing. */
const NOBODY: Binding = {};

/**
 * Finds a webhook's stored binding. Each instance keeps the webhooks that it loaded at start-up, so
 * one that another instance has deleted or given a new URL must not get the binding stored under
 * its id. An import changes the id, so a webhook is also matched by its name and URL.
 */
async function bindingOf({ webhook, wasStored }: Delivery): Promise<Binding | null> {
  const { id, name, url } = webhook;
  const rows = (await storedWebhooks({ url })).filter((row) => row.url === url);
  const namesakes = rows.filter((row) => row.name === name);
  const row =
    rows.find((other) => String(other.id) === String(id)) ??
    (namesakes.length === 1 ? namesakes[0] : undefined);
  if (row) return row.tenancyBinding;
  return wasStored ? NOBODY : null;
}

/** Returns undefined if the organization or group no longer exists. */
async function accessOf({ organization, userGroup }: Binding): Promise<Access | undefined> {
  if (!organization && !userGroup) return undefined;
  const who = userGroup ? { userGroup } : { organization: organization as string };
  const access = await scope.runAs(who, () => currentAccess());
  return access.grants.size > 0 ? access : undefined;
}

/** `runAs` treats every organization as active, so the real state is read here. */
async function isOpen(access: Access): Promise<boolean> {
  const [id] = access.grants.keys();
  return (await organizationById(id))?.state !== 'inactive';
}

/**
 * Reduces a payload to which entry changed, and in which organization. `isPublished` is the outcome
 * of a release.
 */
export function withoutContent(payload: Payload, subject?: Subject): Payload {
  const { model, uid, organization, isPublished } = payload;
  const { documentId, slug, cacheTag } = isRecord(organization) ? organization : ({} as Payload);
  return {
    ...(subject && { model, uid, [subject.key]: { documentId: subject.row.documentId } }),
    isPublished,
    organization: organization && { documentId, slug, cacheTag },
  };
}

/** A change in a library outdates the cache of the webhook's own organization. */
const withOwnTag = (payload: Payload, own: string | undefined): Payload =>
  own && isRecord(payload.organization)
    ? { ...payload, organization: { ...payload.organization, cacheTag: cacheTagOf(own) } }
    : payload;

/** What a webhook with this binding gets of an event, if anything. Must run unscoped. */
export async function forBound(
  binding: Binding,
  { event, payload }: Pick<Delivery, 'event' | 'payload'>,
  subject?: Subject
): Promise<Payload | undefined> {
  const named = isRecord(payload.organization) ? payload.organization.documentId : undefined;
  const access = await accessOf(binding);
  const own = binding.organization ?? (access && onlyOrganization(access)?.documentId);
  const isOwn = named !== undefined && named === own;
  // A site has to learn that its organization was closed or deleted.
  if (event.startsWith(`${PLUGIN_ID}.organization.`)) return isOwn ? payload : undefined;
  if (!access) return undefined;

  if (subject && !(await readsEventEntry(access, payload, subject))) return undefined;
  if (!(await isOpen(access))) return undefined;
  if (subject) return withEntry(withOwnTag(payload, own), subject, access);
  if (payload.organization === undefined) return withoutContent(payload);
  // A webhook that is bound to a group has a member's access, and a member cannot read the lists of
  // members, invitations and domains.
  return isOwn && binding.organization ? payload : undefined;
}

async function payloadFor(delivery: Delivery): Promise<Payload | undefined> {
  const { event, payload } = delivery;
  const binding = await bindingOf(delivery);
  if (binding?.platformWide) return payload;
  const subject = subjectOf(event, payload);
  if (binding) return forBound(binding, delivery, subject);
  return subject && isShared(subject.uid)
    ? withEntry(payload, subject)
    : withoutContent(payload, subject);
}

/** Sends each of Strapi's webhooks only what its binding allows. */
export function filterWebhooks(): void {
  addBindingColumn();
  patchWebhooks((delivery) => bypass('event delivery', () => payloadFor(delivery)));
}
