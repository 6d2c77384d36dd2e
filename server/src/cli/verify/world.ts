import { randomBytes } from 'node:crypto';

import once from 'lodash/once.js';

import type { TypeSchema } from '../../common/schemas';
import { FILE, GROUP, ORGANIZATION, USER } from '../../common/uids';
import { type Entry, publishEntry } from '../../strapi/command/surface';
import type { App } from '../shared/command';
import { type Data, type Format, sampler } from './samples';

export interface Tenant {
  organization: Entry;
  group: Entry;
  /** Those of a signed-in owner. */
  headers: Record<string, string>;
}

export interface Census {
  own: Entry[];
  /** Those of other tenants, and those of nobody. */
  foreign: Entry[];
}

/** Two tenants in the scratch database, and ways to make and count their entries. */
export interface World {
  rightful: Tenant;
  other: Tenant;
  /** These two are made when first asked for. Each branch has a member of its own. */
  library(): Promise<Tenant>;
  branches(): Promise<Record<'head' | 'branch' | 'sibling', Tenant>>;
  isSingle(uid: string): boolean;
  /** Valid data, without an owner. */
  dataFor(uid: string, format: Format): Data;
  /** The owner relation for a new entry of a tenant's. */
  placeFor(uid: string, tenant: Tenant): Promise<Data>;
  entryFor(uid: string, tenant: Tenant): Promise<Entry>;
  /** One that was never published. Undefined for a type without drafts. */
  draftFor(uid: string, tenant: Tenant): Promise<Entry | undefined>;
  census(uid: string, tenant: Tenant): Promise<Census>;
}

const ROLE = 'plugin::users-permissions.role';

/** The worst case: whatever production forbids its roles, only the guards stand in the way here. */
async function allowEverything({ strapi }: App): Promise<void> {
  const permissions = strapi.db.query('plugin::users-permissions.permission');
  await strapi.db.transaction(async () => {
    await permissions.deleteMany({});
    for (const { id: role } of await strapi.db
      .query(ROLE)
      .findMany({ where: { type: ['public', 'authenticated'] } })) {
      for (const action of strapi.contentAPI.permissions.providers.action.keys())
        await permissions.create({ data: { action, role } });
    }
  });
}

/** An organization with its owner, or `under` one a group with a member. */
async function createTenant(
  { strapi, service }: App,
  dataFor: World['dataFor'],
  { under, library }: { under?: Tenant; library?: boolean } = {}
): Promise<Tenant> {
  const name = `verify-${randomBytes(4).toString('hex')}`;
  const create = (uid: string, data: Data): Promise<Entry> =>
    publishEntry(strapi, uid, { ...dataFor(uid, 'rest'), ...data });
  const organization = under?.organization ?? (await create(ORGANIZATION, { name, library }));
  const group = await create(GROUP, {
    name,
    organization: organization.documentId,
    parent: under?.group.documentId,
  });
  const { id: role } = await strapi.db.query(ROLE).findOne({ where: { type: 'authenticated' } });
  const { id } = await create(USER, {
    username: name,
    email: `${name}@example.com`,
    provider: 'local',
    confirmed: true,
    role,
  });
  await service('member').add({
    userGroup: group.documentId,
    user: id,
    role: under ? 'member' : 'owner',
  });
  const jwt: string = await strapi.plugin('users-permissions').service('jwt').issue({ id });
  return { organization, group, headers: { Authorization: `Bearer ${jwt}` } };
}

/** `given` holds the app's own values by uid, for what a schema does not tell. */
export async function createWorld(
  app: App,
  given: Record<string, Data | undefined>
): Promise<World> {
  const { strapi, service } = app;
  const schemaOf = (uid: string): TypeSchema =>
    strapi.getModel(uid as never) as unknown as TypeSchema;
  const paths = new Map((await service('audit').scopedTypes()).map(({ uid, path }) => [uid, path]));
  const sample = sampler(strapi);
  let serial = 0;
  const dataFor: World['dataFor'] = (uid, format) => ({
    ...sample(uid, format),
    ...(uid === FILE && { provider: 'none' }),
    ...JSON.parse(JSON.stringify(given[uid] ?? {}).replaceAll('{n}', String((serial += 1)))),
  });
  await allowEverything(app);

  const world: World = {
    rightful: await createTenant(app, dataFor),
    other: await createTenant(app, dataFor),
    library: once(() => createTenant(app, dataFor, { library: true })),
    branches: once(async () => {
      const head = await createTenant(app, dataFor);
      const branch = (): Promise<Tenant> => createTenant(app, dataFor, { under: head });
      return { head, branch: await branch(), sibling: await branch() };
    }),
    isSingle: (uid) => schemaOf(uid).kind === 'singleType',
    dataFor,

    async placeFor(uid, tenant) {
      const [attribute] = paths.get(uid) as string[];
      const target = schemaOf(uid).attributes[attribute].target as string;
      const { documentId } = target === GROUP ? tenant.group : await world.entryFor(target, tenant);
      return { [attribute]: documentId };
    },

    async entryFor(uid, tenant) {
      const [only] = world.isSingle(uid) ? (await world.census(uid, tenant)).own : [];
      return (
        only ??
        publishEntry(strapi, uid, {
          ...dataFor(uid, 'rest'),
          ...(await world.placeFor(uid, tenant)),
        })
      );
    },

    async draftFor(uid, tenant) {
      if (!schemaOf(uid).options?.draftAndPublish) return undefined;
      const entry = await world.entryFor(uid, tenant);
      await strapi.db
        .query(uid)
        .deleteMany({ where: { documentId: entry.documentId, publishedAt: { $notNull: true } } });
      return entry;
    },

    async census(uid, { group }) {
      const rows = (where: Data): Promise<Entry[]> =>
        strapi.db.query(uid).findMany({ where, orderBy: 'id' });
      // By the declared relations, so that the count does not rest on what it is to check.
      const own = await rows(
        (paths.get(uid) as string[]).reduceRight<Data>((inner, step) => ({ [step]: inner }), {
          id: group.id,
        })
      );
      const documentIds = new Set(own.map(({ documentId }) => documentId));
      return {
        own,
        foreign: (await rows({})).filter(({ documentId }) => !documentIds.has(documentId)),
      };
    },
  };
  return world;
}
