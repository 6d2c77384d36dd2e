import { z } from 'zod';

import { entitledFeature } from '../../common/entitlements';
import type { OrganizationRef } from '../../common/organization';
import { hasFeature as isOn } from '../../common/settings';
import { configValidator, type PolicyContext } from '../../core/api/policy-context';
import { currentAccess } from '../../core/context/current-access';
import { TENANT_HEADER } from '../../core/context/scope';
import { assertIsTenant } from '../../core/policy/authorize';
import { refusal } from '../../strapi/host/errors';
import type { HasFeatureOptions } from '../../types';
import { organizationById } from '../organizations/groups';
import { settingsOf, visitedOrganization } from './service';

const options = z.strictObject({ feature: z.string().min(1) });

async function verdictOn(
  feature: string,
  { id }: OrganizationRef
): Promise<'on' | 'off' | 'withheld'> {
  const entitled = entitledFeature((await organizationById(id))?.entitlements, feature);
  if (entitled !== undefined) return entitled ? 'on' : 'withheld';
  return isOn(await settingsOf({ id }), feature) ? 'on' : 'off';
}

export const hasFeature = {
  validator: configValidator('has-feature', options),

  async handler(_: PolicyContext, { feature }: HasFeatureOptions): Promise<true> {
    const access = await currentAccess();
    if (access.everything) return true;
    const visited = await visitedOrganization();
    if (!visited) assertIsTenant(access);
    // The route's handler sees all the caller's organizations, so the feature must be on in each.
    const organizations = visited
      ? [visited]
      : [...access.grants.values()].map(({ organization }) => organization);
    const verdicts = await Promise.all(organizations.map((one) => verdictOn(feature, one)));
    if (verdicts.length > 0 && verdicts.every((verdict) => verdict === 'on')) return true;
    const remedy = verdicts.includes('withheld')
      ? 'Ask the platform’s staff to add it to the organization’s entitlements.'
      : 'Switch it on under "features" in the organization’s settings.';
    throw refusal(
      'FEATURE_OFF',
      `The feature "${feature}" is off. ` +
        (visited ? remedy : `Name an organization that has it, with the ${TENANT_HEADER} header.`),
      { feature }
    );
  },
};
