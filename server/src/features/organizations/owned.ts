import type { Intent } from '../../common/caller';
import { ORGANIZATION } from '../../common/uids';
import { getService } from '../../core/api/get-service';
import { currentAccess } from '../../core/context/current-access';
import { TENANT_HEADER } from '../../core/context/scope';
import { assertIsTenant, assertNotFrozen, assertRole } from '../../core/policy/authorize';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { Organization } from '../../types';
import { requireOrganization } from './groups';

// For records that only an organization's owners manage. `noun` names them in errors, as "domain".

async function assertOwns({ id }: Organization, intent: Intent): Promise<void> {
  const access = await currentAccess();
  if (access.platform) return;
  assertRole(access, { group: null, organization: id }, 'owner', 'organization');
  if (intent === 'write') assertNotFrozen(access, { organization: id });
}

/** The given organization, or else the current one. `things` is a plural for the error message. */
export async function meantOrganization(
  given: string | undefined,
  things: string
): Promise<Organization> {
  assertIsTenant(await currentAccess());
  const wanted = given ?? (await getService('scope').current()).organization?.documentId;
  if (wanted !== undefined) return requireOrganization(wanted);
  throw refusal(
    'ORGANIZATION_REQUIRED',
    `Say whose ${things} are meant: give "organization", or the ${TENANT_HEADER} header.`
  );
}

/** Like `meantOrganization`, provided that the caller is an owner there. */
export async function ownOrganization(
  given: string | undefined,
  noun: string,
  intent: Intent
): Promise<Organization> {
  const organization = await meantOrganization(given, `${noun}s`);
  await assertOwns(organization, intent);
  return organization;
}

/** The same for a record's organization. Another tenant's record is refused as if it were missing. */
export async function ownOrganizationOf(
  record: { organization: string } | undefined,
  noun: string,
  intent: Intent
): Promise<Organization> {
  assertIsTenant(await currentAccess());
  const where = { documentId: record?.organization };
  const organization = record && (await host().db.query(ORGANIZATION).findOne({ where }));
  if (!organization)
    throw refusal('NOT_FOUND', `You have no ${noun} with this documentId. Check the documentId.`);
  await assertOwns(organization, intent);
  return organization;
}
