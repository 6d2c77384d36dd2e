import { randomBytes } from 'node:crypto';

import { setting } from '../../config';
import { withoutPrefixes } from '../../common/hostname';
import { isDnsLabel, slugFor } from '../../common/slug';
import { ORGANIZATION } from '../../common/uids';
import { isPlatformAdmin } from '../../strapi/app/admin-roles';
import { refusal } from '../../strapi/host/errors';
import { callerOf, currentRequest } from '../../strapi/app/request';
import { countOf, from, tableOf } from '../../strapi/database/sql';
import { hostnameOfUrl, hostRules } from '../sites/host-rules';
import { urlOfSlug } from '../sites/platform-sites';
import { isSystem } from '../../core/context/scope';
import { formerHolderOf } from './former-names';

const NUMBERED_TRIES = 9;

const isReservedSlug = (slug: string): boolean => hostRules().reserved.has(slug);

/** A request can name an organization by either, so a slug must differ from documentIds too. */
const isInUse = async (slug: string): Promise<boolean> =>
  (await countOf(from(tableOf(ORGANIZATION)).where({ slug }).orWhere({ document_id: slug }))) > 0;

/** Whether the site of this slug would be on a host that the app uses for something else. */
function isPlatformHost(slug: string, organization?: string): boolean {
  const { roots, own, fixed, prefixes } = hostRules();
  const sites = [...roots.map((root) => `${slug}.${root}`), hostnameOfUrl(urlOfSlug(slug))];
  const others = [...fixed].flatMap(([name, key]) =>
    key.toLowerCase() === slug || key === organization ? [] : name
  );
  return [...roots, ...own, ...others, hostnameOfUrl(setting('invitations')?.link)].some(
    (name) => name && withoutPrefixes(name, prefixes).some((bare) => sites.includes(bare))
  );
}

/** Whoever has such a slug gets the visitors that the configuration sends to it. */
const isConfigured = (slug: string): boolean =>
  [setting('defaultOrganization'), ...hostRules().fixed.values()].some(
    (key) => key?.toLowerCase() === slug
  );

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
  if (isPlatformHost(slug, organization)) return true;
  return isConfigured(slug) && !(await isPlatformChoosing());
}

/** `claimed` holds the slugs of the same statement, which the database does not show yet. */
export async function freeSlugFor(
  name: string,
  claimed: ReadonlySet<string> = new Set()
): Promise<string> {
  for (let attempt = 1; ; attempt += 1) {
    const suffix = attempt > NUMBERED_TRIES ? randomBytes(3).toString('hex') : String(attempt);
    const slug = slugFor(name, attempt === 1 ? undefined : suffix);
    const isTaken = isReservedSlug(slug) || claimed.has(slug) || (await isInUse(slug));
    if (!isTaken && !(await isHeldBack(slug))) return slug;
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
