import { SCREEN_ACTIONS } from '../../common/screen-actions';
import { dataOf } from '../../core/api/envelope';
import type { Feature } from '../../core/api/feature';
import { anywhere, screenRoute } from '../../core/api/screens';
import { signUpController } from './controller';
import { provisioningOperations } from './operations';
import { createOrganization } from './screen';
import { provision } from './service';

/**
 * Creates an organization with its root group and owner: in code, by sign-up, or in the admin
 * panel.
 */
export const provisioningFeature: Feature = {
  services: { organization: { provision } },
  controllers: { organization: signUpController },
  routes: {
    admin: [
      screenRoute(
        'POST',
        '/organizations',
        [SCREEN_ACTIONS.manage],
        anywhere((ctx) => createOrganization(dataOf(ctx)))
      ),
    ],
  },
  operations: provisioningOperations,
};
