import { resolve } from 'node:path';

import { z } from 'zod';

import { MAX_NAME_LENGTH } from '../../common/limits';
import { documentId, parse } from '../../core/api/input';
import { longWorkOptions } from '../../core/api/long-work';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { assertPlatform } from '../../core/policy/authorize';
import type { TransferService } from '../../types';
import { exportOrganization } from './export';
import { importOrganization } from './import';
import { replaceOrganization } from './replace';

const file = z
  .string('Expected the path of a file')
  .min(1)
  .transform((path) => resolve(path));

const organizationName = z
  .string()
  .trim()
  .min(1)
  .max(MAX_NAME_LENGTH)
  .regex(/^[^\0]*$/, 'Expected text without a NUL character');

const exportInput = z.strictObject({ organization: documentId, file, ...longWorkOptions });

const importInput = z
  .strictObject({
    file,
    copy: z.boolean().default(false),
    replace: z.boolean().default(false),
    members: z.boolean().default(true),
    name: organizationName.optional(),
    slug: z.string().optional(),
    allowAdditions: z.boolean().default(false),
    trustAddresses: z.boolean().default(false),
    ...longWorkOptions,
  })
  .refine(({ replace, copy, name, slug }) => !replace || !(copy || name || slug !== undefined), {
    path: ['replace'],
    error: 'The organization keeps its identity, so leave out copy, name and slug',
  });

// The work runs unscoped, because a staff request may have selected another organization.
export const transfer: Omit<TransferService, 'download'> = {
  async export(input) {
    assertPlatform(await currentAccess(), 'export an organization');
    const { organization, ...options } = parse(exportInput, input);
    return bypass('authorized operation', () => exportOrganization(organization, options));
  },

  async import(input) {
    assertPlatform(await currentAccess(), 'import an organization');
    const { file, replace, ...options } = parse(importInput, input);
    const load = replace ? replaceOrganization : importOrganization;
    return bypass('authorized operation', () => load(file, options));
  },
};
