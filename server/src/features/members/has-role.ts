import { z } from 'zod';

import { NO_OWNER } from '../../common/owner';
import { atLeast, ROLES } from '../../common/roles';
import { configValidator, type PolicyContext } from '../../core/api/policy-context';
import { currentAccess } from '../../core/context/current-access';
import { TENANT_HEADER } from '../../core/context/scope';
import { assertAnyRole, assertIsTenant } from '../../core/policy/authorize';
import { refusal } from '../../strapi/host/errors';
import type { HasRoleOptions } from '../../types';
import { groupsByDocumentId, ownerOf } from '../organizations/groups';

const options = z.strictObject({ role: z.enum(ROLES), groupParam: z.string().optional() });

export const hasRole = {
  validator: configValidator('has-role', options),

  async handler(
    { params, args }: PolicyContext,
    { role, groupParam }: HasRoleOptions
  ): Promise<true> {
    const access = await currentAccess();
    assertIsTenant(access);
    if (groupParam !== undefined) {
      const [group] = await groupsByDocumentId([params?.[groupParam] ?? args?.[groupParam]]);
      assertAnyRole(access, group ? ownerOf(group) : NO_OWNER, role);
      return true;
    }

    // The route's handler sees all the caller's organizations, so the caller needs the role in
    // each.
    const lacking = [...access.grants.values()].filter((grant) => !atLeast(grant.role, role));
    if (lacking.length > 0 && lacking.length < access.grants.size) {
      throw refusal(
        'ROLE_TOO_LOW',
        `You have the role "${role}" in only some of your organizations. Name one with the ${TENANT_HEADER} header.`,
        { needed: role }
      );
    }
    const [organization = null] = access.grants.keys();
    assertAnyRole(access, { group: null, organization }, role, 'organization');
    return true;
  },
};
