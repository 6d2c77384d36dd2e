import { factories } from '@strapi/strapi';

import { setting } from '../../config';
import { runUnscoped } from '../../isolation/caller/scope';
import { GROUP, ORGANIZATION } from '../../rules/uids';
import { outsideSteps } from '../../strapi/app/context';
import { createDocument } from '../../strapi/app/entries';
import { atomically } from '../../strapi/database/transactions';
import type { Organization, OrganizationMethods, UserGroup } from '../../types';
import { getService } from '../get-service';
import { parse } from '../input';
import { provisionInput } from './inputs';
import { purge } from './purge';

const methods: OrganizationMethods = {
  async provision(input) {
    const { owner, adminOwner, ...data } = parse(provisionInput, input);
    // Nobody reaches an organization before it has members.
    return runUnscoped(() =>
      atomically(async () => {
        const organization = await createDocument<Organization>(ORGANIZATION, data);
        const userGroup = await createDocument<UserGroup>(GROUP, {
          name: data.name,
          organization: organization.id,
        });
        const ownership = { userGroup: userGroup.documentId, role: 'owner' as const };
        if (owner) await getService('member').add({ ...ownership, user: owner });
        if (adminOwner) await getService('member').add({ ...ownership, adminUser: adminOwner });

        const seed = setting('seedOrganization');
        await outsideSteps(() =>
          getService('scope').runAs({ organization: organization.documentId }, () =>
            seed?.({ organization, userGroup, owner })
          )
        );
        return { ...organization, userGroups: [userGroup] };
      })
    );
  },

  purge,
};

export const organization: unknown = factories.createCoreService(ORGANIZATION, () => ({
  ...methods,
}));
