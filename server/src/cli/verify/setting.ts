import { randomBytes } from 'node:crypto';

import type { App } from '../common/command';
import type { Verdict } from './verdicts';
import type { World } from './world';

export interface Setting extends App {
  world: World;
  origin: string;
}

/** A probe returns undefined if it does not apply to this app. */
export type Probe = (setting: Setting) => Promise<Verdict | undefined>;

export const ISOLATED: Verdict = { result: 'isolated' };

/** An admin account in no group. By default its role may read Strapi's webhooks. */
export async function createAdmin(
  { strapi, world }: Setting,
  permission: object = { action: 'admin::webhooks.read' }
): Promise<{ id: number; login: object }> {
  const name = `verify-${randomBytes(8).toString('hex')}`;
  const login = { email: `${name}@example.com`, password: `A1-${name}` };
  const roles = strapi.service('admin::role');
  const role = await roles.create({ name, description: name });
  await roles.addPermissions(role.id, [permission]);
  const account = { ...world.dataFor('admin::user', 'rest'), ...login };
  const { id } = await strapi
    .service('admin::user')
    .create({ ...account, isActive: true, registrationToken: null, roles: [role.id] });
  return { id, login };
}
