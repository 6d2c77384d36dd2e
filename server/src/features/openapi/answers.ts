import { z } from 'zod';

import { entitlementsInput } from '../../common/entitlements';
import { ORGANIZATION_STATES } from '../../common/organization';
import { accountKinds } from '../../common/uids';
import { role } from '../../core/api/input';
import type * as Public from '../../types';
import { exactly } from './exactly';

const text = z.string();
const time = z.string().meta({ format: 'date-time' });
const kind = z.enum(accountKinds);
const state = z.enum(ORGANIZATION_STATES);
const settings = z.record(text, z.unknown());
const logo = z.object({ url: text, alternativeText: text.nullable() }).nullable();

const groupName = z.object({ documentId: text, name: text.nullable() });
const organizationName = groupName.extend({ slug: text.nullable() });
const place = z.object({ organization: organizationName.nullable(), userGroup: groupName });

export const organization = exactly<Public.Organization>()(
  organizationName.extend({
    id: z.int(),
    state: state.nullable(),
    settings: settings.nullable(),
    entitlements: entitlementsInput,
    locales: z.array(text).nullable(),
    library: z.boolean().nullable(),
    isTemplate: z.boolean().nullable(),
  })
);

export const userGroup = exactly<Public.UserGroup>()(groupName.extend({ id: z.int() }));

export const ownOrganization = exactly<Public.OwnOrganization>()(
  organizationName.extend({
    id: z.int(),
    state,
    role,
    logo,
    userGroups: z.array(userGroup.extend({ role, direct: z.boolean(), parent: text.nullable() })),
    listedIn: z.array(text).optional(),
  })
);

export const member = exactly<Public.Member>()(
  z.object({
    id: z.int(),
    documentId: text,
    kind,
    email: text.nullable(),
    username: text.nullable(),
    name: text.nullable().optional(),
    role,
  })
);

export const invitation = exactly<Public.Invitation>()(
  place.extend({
    documentId: text,
    email: text,
    maxUses: z.int().nullable(),
    uses: z.int(),
    kind,
    role,
    expiresAt: time,
    expired: z.boolean(),
    createdAt: time,
  })
);

export const issuedInvitation = exactly<Public.IssuedInvitation>()(
  invitation.extend({
    token: text,
    replaced: z.boolean(),
    mail: z.enum(['sent', 'skipped', 'failed']),
  })
);

export const acceptance = exactly<Awaited<ReturnType<Public.InvitationService['accept']>>>()(
  place.extend({ role })
);

export const domain = exactly<Public.Domain>()(
  z.object({
    documentId: text,
    organization: text,
    hostname: text,
    verified: z.boolean(),
    verifiedAt: time.nullable(),
    primary: z.boolean(),
    verification: z.object({ type: z.literal('TXT'), name: text, value: text }),
    createdAt: time,
  })
);

export const site = exactly<Public.Site>()(
  organizationName.extend({
    state,
    logo,
    primaryDomain: text.nullable(),
    url: text.nullable(),
    settings,
    locales: z.array(text).optional(),
    cacheTag: text,
  })
);

export const purgeReport = exactly<Public.PurgeReport>()(
  z.object({
    organization: organizationName,
    dryRun: z.boolean(),
    groups: z.int(),
    members: z.int(),
    entries: z.record(text, z.int()),
    files: z.int(),
    folders: z.int(),
    sharedFiles: z.int(),
    keptFiles: z.int(),
    filesLeftInStorage: z.array(text),
    filesServedElsewhere: z.int().optional(),
    libraryUses: z
      .array(
        z.object({
          organization: organizationName.nullable(),
          contentType: text,
          attribute: text,
          entries: z.int(),
        })
      )
      .optional(),
  })
);

/** Strapi's own errors have this form too, without a code. */
export const failure = z.object({
  data: z.null(),
  error: z.object({
    status: z.int(),
    name: text,
    message: text,
    details: z
      .looseObject({ code: text.optional().describe('Which refusal of the plugin this is.') })
      .optional(),
  }),
});
