import { randomBytes } from 'node:crypto';

import { isDnsLabel, slugFor } from '../../common/slug';
import { ORGANIZATION } from '../../common/uids';
import { isSystem } from '../../core/context/scope';
import { isPlatformAdmin } from '../../strapi/app/admin-roles';
import { callerOf, currentRequest } from '../../strapi/app/request';
import { lockValues } from '../../strapi/database/locks/values';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import { refusal } from '../../strapi/host/errors';
import { extensionPoint } from '../../strapi/host/extension-point';
import { formerHolderOf } from './former-names';

const NUMBERED_TRIES = 9;

/** What a feature that turns slugs into host names has to say about them. */
export interface SlugRules {
  /** Nobody may have this slug. */
  isReserved(slug: string): boolean;
  /** The slug's host name is one that the app uses for something else. */
  isPlatformHost(slug: string, organization?: string): boolean;
  /** The configuration sends visitors to whoever has this slug. */
  isConfigured(slug: string): boolean;
}

export const slugRules = extensionPoint<SlugRules>();

const isReservedSlug = (slug: string): boolean =>
  slugRules.all().some((rules) => rules.isReserved(slug));

/** A request can name an organization by either, so a slug must differ from documentIds too. */
const isInUse = async (slug: string): Promise<boolean> =>
  (await countOf(from(tableOf(ORGANIZATION)).where({ slug }).orWhere({ document_id: slug }))) > 0;

/** Asks who sent the request, because a sign-up runs unscoped, or through a platform-wide token. */
async function isPlatformChoosing(): Promise<boolean> {
  const request = currentRequest();
  if (!request) return isSystem();
  const caller = callerOf(request);
  return caller.kind === 'adminUser' && isPlatformAdmin(caller.id);
}

/** Whether only the platform can give out this slug, by naming it. */
async function isHeldBack(slug: string, organization?: string): Promise<boolean> {
  const holder = await formerHolderOf(slug, organization);
  if (holder) return holder === 'other';
  const all = slugRules.all();
  if (all.some((rules) => rules.isPlatformHost(slug, organization))) return true;
  return all.some((rules) => rules.isConfigured(slug)) && !(await isPlatformChoosing());
}

/** Slugs are in lower case and ASCII, so every database compares them alike. */
export const lockSlug = (slug: string): Promise<boolean> => lockValues(null, [`slug ${slug}`]);

/**
 * Finds a free slug for a name, and locks it until the transaction ends. `claimed` holds the slugs of
 * the same statement, which the database does not show yet.
 */
export async function takeSlugFor(
  name: string,
  claimed: ReadonlySet<string> = new Set()
): Promise<string> {
  const isFree = async (slug: string): Promise<boolean> =>
    !(
      isReservedSlug(slug) ||
      claimed.has(slug) ||
      (await isInUse(slug)) ||
      (await isHeldBack(slug))
    );
  for (let attempt = 1; ; attempt += 1) {
    const suffix = attempt > NUMBERED_TRIES ? randomBytes(3).toString('hex') : String(attempt);
    const slug = slugFor(name, attempt === 1 ? undefined : suffix);
    // A slug that is taken stays unlocked, so that sign-ups with that name do not wait for each other.
    if (!(await isFree(slug))) continue;
    if (!(await lockSlug(slug)) || (await isFree(slug))) return slug;
  }
}

/** `organization` is the documentId of the one that wants the slug, and may have had it before. */
export async function assertSlugIsFree(
  slug: unknown,
  claimed: ReadonlySet<string>,
  organization?: string
): Promise<void> {
  if (!isDnsLabel(slug)) {
    throw refusal(
      'SLUG_INVALID',
      'A slug is 1 to 63 lowercase letters, digits and hyphens, with no hyphen at either end. Correct it, or leave it out to get one from the name.'
    );
  }
  if (isReservedSlug(slug))
    throw refusal('SLUG_INVALID', `The slug "${slug}" is reserved. Choose another.`);
  if (claimed.has(slug) || (await isInUse(slug)))
    throw refusal('SLUG_TAKEN', `The slug "${slug}" is taken. Choose another.`);
  if ((await isHeldBack(slug, organization)) && !(await isPlatformChoosing())) {
    throw refusal(
      'SLUG_TAKEN',
      `The slug "${slug}" was another organization’s, or the platform uses it. Choose another, or ask the platform’s staff to assign it in the admin panel.`
    );
  }
}

/** As `assertSlugIsFree`, and keeps the slug free until the transaction ends. */
export async function takeSlug(
  slug: unknown,
  claimed: ReadonlySet<string>,
  organization?: string
): Promise<void> {
  await assertSlugIsFree(slug, claimed, organization);
  if (await lockSlug(slug as string)) await assertSlugIsFree(slug, claimed, organization);
}
