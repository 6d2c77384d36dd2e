import { z } from 'zod';

import { GROUP, ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import { getService } from '../../core/api/get-service';
import { parse } from '../../core/api/input';
import { bypass } from '../../core/context/bypass';
import { createDocument, type Data } from '../../strapi/app/entries';
import { linksOf } from '../../strapi/database/links';
import { atomically } from '../../strapi/database/transactions';
import { outsideSteps } from '../../strapi/host/context';
import type { Organization, OrganizationMethods, ProvisionInput, UserGroup } from '../../types';
import { copyTemplate, requireTemplate } from '../backup/templates';
import { addedAttributes, assertMaySet, isPlatformField } from '../organizations/platform-fields';
import { provisionInput } from './inputs';

type Provisioned = Awaited<ReturnType<OrganizationMethods['provision']>>;

/**
 * The organization is created unscoped, so this must refuse the fields that a tenant may not set.
 */
async function validateInput(input: unknown): Promise<z.output<typeof provisionInput>> {
  const added = Object.fromEntries(addedAttributes().map((name) => [name, z.unknown().optional()]));
  const values: Data = parse(provisionInput.extend({ ...added, ...provisionInput.shape }), input);
  for (const [name, value] of Object.entries(values)) {
    const isLink = linksOf(ORGANIZATION).some(({ attribute }) => attribute === name);
    if (value !== undefined && (isLink || isPlatformField(name))) await assertMaySet(name);
  }
  return values as z.output<typeof provisionInput>;
}

export async function provision(input: ProvisionInput): Promise<Provisioned> {
  const { owner, adminOwner, template, ...data } = await validateInput(input);
  const original = template === undefined ? undefined : await requireTemplate(template);

  const complete = async (organization: Organization, root?: UserGroup): Promise<Provisioned> => {
    const userGroup =
      root ??
      (await createDocument<UserGroup>(GROUP, {
        name: data.name,
        organization: organization.id,
      }));
    const ownership = { userGroup: userGroup.documentId, role: 'owner' as const };
    if (owner) await getService('member').add({ ...ownership, user: owner });
    if (adminOwner) await getService('member').add({ ...ownership, adminUser: adminOwner });

    const seed = setting('seedOrganization');
    await outsideSteps(() =>
      getService('scope').runAs({ organization: organization.documentId }, () =>
        seed?.({ organization, userGroup, owner, ...(template && { template }) })
      )
    );
    return { ...organization, userGroups: [userGroup] };
  };

  // Run unscoped, because no tenant has access to an organization before it has members.
  return bypass('authorized operation', () =>
    original
      ? copyTemplate(original, data, complete)
      : atomically(async () => complete(await createDocument<Organization>(ORGANIZATION, data)))
  );
}
