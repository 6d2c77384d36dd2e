import { z } from 'zod';

import { ORGANIZATION } from '../../common/uids';
import type { Operations } from '../../core/api/operation';
import { entryInputOf } from '../organizations/entry-schemas';
import { organizationOperations } from '../organizations/operations';
import { provisionInput } from './inputs';

const signUpInput = provisionInput
  .pick({ name: true, slug: true, settings: true, locales: true, template: true })
  .loose()
  .describe('From a user, who becomes the owner. The answer has the root group in userGroups.');

export const provisioningOperations = (): Operations => ({
  'organization.create': {
    ...organizationOperations()['organization.create'],
    input: z.union([
      signUpInput,
      entryInputOf(ORGANIZATION).describe('From a platform-wide API token.'),
    ]),
    ignoresTenant: true,
  },
});
