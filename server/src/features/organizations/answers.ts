import { z } from 'zod';

import { entitlementsInput } from '../../common/entitlements';
import { ORGANIZATION_STATES } from '../../common/organization';
import { exactly } from '../../core/api/operation';
import type { Organization, UserGroup } from '../../types';

// The parts of answers that several features' OpenAPI descriptions share.

export const stateSchema = z.enum(ORGANIZATION_STATES);

export const settingsSchema = z.record(z.string(), z.unknown());

export const logoSchema = z
  .object({ url: z.string(), alternativeText: z.string().nullable() })
  .nullable();

const groupName = z.object({ documentId: z.string(), name: z.string().nullable() });

export const organizationNameSchema = groupName.extend({ slug: z.string().nullable() });

export const placeSchema = z.object({
  organization: organizationNameSchema.nullable(),
  userGroup: groupName,
});

export const organizationSchema = exactly<Organization>()(
  organizationNameSchema.extend({
    id: z.int(),
    state: stateSchema.nullable(),
    settings: settingsSchema.nullable(),
    entitlements: entitlementsInput,
    locales: z.array(z.string()).nullable(),
    library: z.boolean().nullable(),
    isTemplate: z.boolean().nullable(),
  })
);

export const userGroupSchema = exactly<UserGroup>()(groupName.extend({ id: z.int() }));
