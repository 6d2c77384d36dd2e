import { randomBytes } from 'node:crypto';

import { z } from 'zod';

import { atLeast, DEFAULT_ROLE, type Role } from '../../common/roles';
import { FILE } from '../../common/uids';
import { documentId, parse, role as roleInput } from '../../core/api/input';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { isGoverned } from '../../core/plan/models';
import { scopedType } from '../../core/plan/registry';
import { assertMayChange } from '../../core/policy/authorize';
import { fullPermissionsOf } from '../../strapi/app/admin-roles';
import { contentApiActions, createApiToken } from '../../strapi/app/api-tokens';
import { appLocales } from '../../strapi/app/locales';
import { isByAdminToken } from '../../strapi/app/request';
import { countOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import { refusal } from '../../strapi/host/errors';
import { contentTypeSchemas } from '../../strapi/host/host';
import type { CreatedToken } from '../../types/screens';
import { localesOf } from '../locales/organization-locales';
import { lockGroup } from '../members/manage';
import { organizationById, ownerOf } from '../organizations/groups';
import { bindings, replaceBinding } from './bindings';

// A full-access token could also write shared types, list every user and send mail. So a token that
// an owner creates gets only core actions, and only those that the owner's admin role allows.

const MAX_TOKENS = 100;

const tokenInput = z.strictObject({
  name: z
    .string()
    .trim()
    .min(1)
    .max(100)
    .regex(/^\P{Cc}*$/u, 'Give one line of text'),
  userGroup: documentId,
  role: roleInput.default(DEFAULT_ROLE),
  /** Strapi allows no other lifespans. */
  days: z.literal([7, 30, 90]).nullable().default(null),
});

type Has = Awaited<ReturnType<typeof fullPermissionsOf>>;

function entryActions(uid: string, role: Role, has: Has): string[] {
  const may = (action: string): boolean => has(`plugin::content-manager.explorer.${action}`, uid);
  const type = scopedType(uid);
  const isShared = uid.startsWith('api::') && !isGoverned(uid);
  if (!(type || isShared) || !may('read')) return [];
  // In the content API, whoever creates or updates can publish.
  const saves = !type?.draftAndPublish || role === 'contributor' || may('publish');
  const writes =
    type && role !== 'viewer' ? [...(saves ? ['create', 'update'] : []), 'delete'] : [];
  return ['find', 'findOne', ...writes.filter(may)].map((action) => `${uid}.${action}`);
}

function fileActions(role: Role, has: Has): string[] {
  const may = (action: string): boolean => has(`plugin::upload.${action}`);
  if (!scopedType(FILE) || !may('read')) return [];
  const changes = atLeast(role, 'member') && may('assets.update');
  // The route that uploads a file also replaces one.
  const uploads = may('assets.create') && (changes || role === 'contributor');
  return ['find', 'findOne', ...(uploads ? ['upload'] : []), ...(changes ? ['destroy'] : [])].map(
    (action) => `plugin::upload.content-api.${action}`
  );
}

async function actionsFor(role: Role, organization: number): Promise<string[]> {
  if (isByAdminToken())
    throw refusal(
      'ROLE_TOO_LOW',
      'An admin token cannot create an API token, which could do more than it. Sign in to the panel.'
    );
  const { id } = currentScope().caller as { id: number };
  const [own, all] = [await localesOf(organization), await appLocales()];
  // Scoped entries are written only in the organization's languages, so no others are needed.
  const needed = (uid: string): string[] => (scopedType(uid) && own.length > 0 ? own : all);
  const has = await bypass('service bookkeeping', () => fullPermissionsOf(id, needed));
  const existing = new Set(contentApiActions());
  return [
    ...Object.keys(contentTypeSchemas()).flatMap((uid) => entryActions(uid, role, has)),
    ...fileActions(role, has),
    'plugin::multi-tenant.organization.current',
  ].filter((action) => existing.has(action));
}

/**
 * Lets an owner create an API token in the admin panel. It is committed together with its binding.
 */
export const createOwnToken = (input: unknown): Promise<CreatedToken> =>
  atomically(async () => {
    const { name, userGroup, role, days } = parse(tokenInput, input);
    const group = await lockGroup(userGroup);
    assertMayChange(await currentAccess(), ownerOf(group), 'owner');
    const { id: organization, slug } = await organizationById(group.organization as number);
    const own = bindings().clearSelect().clearOrder().whereIn('g.id', groupIdsIn(organization));
    if ((await countOf(own)) >= MAX_TOKENS)
      throw refusal(
        'LIMIT_REACHED',
        `An organization is limited to ${MAX_TOKENS} API tokens. Revoke one first.`,
        { limit: 'tokens', max: MAX_TOKENS }
      );

    const actions = await actionsFor(role, organization);
    // Token names are unique across the app, and a clash would reveal another tenant's token.
    const unique = `${slug}: ${name} (${randomBytes(4).toString('hex')})`;
    const { id, accessKey } = await bypass('service bookkeeping', () =>
      createApiToken(unique, actions, days)
    );
    await replaceBinding(id, { userGroup: group.documentId, role, label: name });
    const read = Object.values(contentTypeSchemas()).filter(({ uid }) =>
      actions.includes(`${uid}.find`)
    );
    return { key: accessKey, types: read.map(({ uid, info }) => info?.displayName ?? uid) };
  });
