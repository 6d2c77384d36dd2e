import { isRecord } from '../../common/collections';
import { type Subject, subjectOf } from '../../common/event-subject';
import { PLUGIN_ID } from '../../common/uids';
import { type Access, onlyOrganization } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { addBindingColumn, type Binding, storedWebhooks } from '../../strapi/app/webhooks';
import { type Delivery, patchWebhooks } from '../../strapi/patches/webhooks';
import { organizationById } from '../organizations/groups';
import { scope } from '../scope/service';
import { hears, isShared, withEntry } from './readable';

type Payload = Delivery['payload'];

/** A binding to nobody, which hears nothing. */
const NOBODY: Binding = {};

/**
 * Each instance keeps the webhooks that it started with. One that has since been deleted or given
 * another URL elsewhere must not get the binding of its id. An import keeps only the name and URL.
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

/** Undefined where the organization or group is gone. */
async function reachOf({ organization, userGroup }: Binding): Promise<Access | undefined> {
  if (!organization && !userGroup) return undefined;
  const who = userGroup ? { userGroup } : { organization: organization as string };
  const access = await scope.runAs(who, () => currentAccess());
  return access.grants.size > 0 ? access : undefined;
}

/** `runAs` takes every organization for active, so its state is read here. */
async function isOpen(access: Access): Promise<boolean> {
  const [id] = access.grants.keys();
  return (await organizationById(id))?.state !== 'inactive';
}

/** Says what has changed and whose it is. `isPublished` is the outcome of a release. */
function withoutContent(payload: Payload, subject?: Subject): Payload {
  const { model, uid, organization, isPublished } = payload;
  const { documentId, slug, cacheTag } = isRecord(organization) ? organization : ({} as Payload);
  return {
    ...(subject && { model, uid, [subject.key]: { documentId: subject.row.documentId } }),
    isPublished,
    organization: organization && { documentId, slug, cacheTag },
  };
}

async function forBound(
  binding: Binding,
  { event, payload }: Delivery,
  subject?: Subject
): Promise<Payload | undefined> {
  const named = isRecord(payload.organization) ? payload.organization.documentId : undefined;
  const access = await reachOf(binding);
  const own = binding.organization ?? (access && onlyOrganization(access)?.documentId);
  const isOwn = named !== undefined && named === own;
  // A site has to learn that its organization was closed or deleted.
  if (event.startsWith(`${PLUGIN_ID}.organization.`)) return isOwn ? payload : undefined;
  if (!access) return undefined;

  if (subject && !(await hears(access, payload, subject))) return undefined;
  if (!(await isOpen(access))) return undefined;
  if (subject) return withEntry(payload, subject, access);
  if (payload.organization === undefined) return withoutContent(payload);
  // A plain member does not read the lists of members, invitations and domains.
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

/** Sends each of Strapi's webhooks only what its binding lets it hear. */
export function filterWebhooks(): void {
  addBindingColumn();
  patchWebhooks((delivery) => bypass('platform job', () => payloadFor(delivery)));
}
