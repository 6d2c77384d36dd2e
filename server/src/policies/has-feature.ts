import { z } from 'zod';

import { assertAdmitted } from '../isolation/caller/permit';
import { currentReach } from '../isolation/caller/reach';
import { TENANT_HEADER } from '../isolation/caller/scope';
import { hasFeature as isOn } from '../rules/sites/settings';
import { settingsOf, visitedOrganization } from '../services/sites';
import { refusal } from '../strapi/app/errors';
import type { HasFeatureOptions } from '../types';
import type { PolicyContext } from './context';

const options = z.strictObject({ feature: z.string().min(1) });

export const hasFeature = {
  validator(config: unknown): void {
    const { error } = options.safeParse(config);
    if (error) throw new Error(`The config of has-feature is wrong: ${z.prettifyError(error)}`);
  },

  async handler(_: PolicyContext, { feature }: HasFeatureOptions): Promise<true> {
    const reach = await currentReach();
    if (reach.everything) return true;
    const visited = await visitedOrganization();
    if (!visited) assertAdmitted(reach);
    // The handler will see all the caller's organizations, so the flag must be on in each.
    const organizations = visited
      ? [visited]
      : [...reach.grants.values()].map(({ organization }) => organization);
    const settings = await Promise.all(organizations.map(settingsOf));
    if (settings.length > 0 && settings.every((one) => isOn(one, feature))) return true;
    throw refusal(
      'FEATURE_OFF',
      `The feature "${feature}" is off. ` +
        (visited
          ? 'Switch it on under "features" in the organization’s settings.'
          : `Name an organization that has it, with the ${TENANT_HEADER} header.`),
      { feature }
    );
  },
};
