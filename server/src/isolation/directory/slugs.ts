import { randomBytes } from 'node:crypto';

import { setting } from '../../config';
import { isDnsLabel, slugFor } from '../../rules/sites/slug';
import { ORGANIZATION } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { countOf, from, tableOf } from '../../strapi/database/sql';

const NUMBERED_TRIES = 9;

const isReservedSlug = (slug: string): boolean =>
  setting('reservedSubdomains').some((reserved) => reserved.toLowerCase() === slug);

/** A request can name an organization by either, so a slug must differ from documentIds too. */
const isInUse = async (slug: string): Promise<boolean> =>
  (await countOf(from(tableOf(ORGANIZATION)).where({ slug }).orWhere({ document_id: slug }))) > 0;

/** `claimed` holds the slugs of the same statement, which the database does not show yet. */
export async function freeSlugFor(
  name: string,
  claimed: ReadonlySet<string> = new Set()
): Promise<string> {
  for (let attempt = 1; ; attempt += 1) {
    const suffix = attempt > NUMBERED_TRIES ? randomBytes(3).toString('hex') : String(attempt);
    const slug = slugFor(name, attempt === 1 ? undefined : suffix);
    if (!isReservedSlug(slug) && !claimed.has(slug) && !(await isInUse(slug))) return slug;
  }
}

export async function assertSlugIsFree(slug: unknown, claimed: ReadonlySet<string>): Promise<void> {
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
}
