import { factories } from '@strapi/strapi';

import { GROUP, ORGANIZATION } from '../../common/uids';
import { setting } from '../../config';
import { dataOf } from '../../core/api/envelope';
import { getService } from '../../core/api/get-service';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import { assertIsTenant } from '../../core/policy/authorize';
import type { RequestContext } from '../../strapi/app/request';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import type { ProvisionInput } from '../../types';
import { addedAttributes, isPlatformField } from '../organizations/platform-fields';

/**
 * The organization and its root group are sanitized separately, so that the answer includes the
 * group even if the new owner has no permission to list groups.
 */
async function signUp(ctx: RequestContext, owner: number): Promise<object> {
  const data = dataOf<ProvisionInput>(ctx);
  const open = [
    'slug',
    'settings',
    'locales',
    'template',
    ...addedAttributes().filter((name) => !isPlatformField(name)),
  ];
  const extra = Object.keys(data).find((name) => name !== 'name' && !open.includes(name));
  if (extra)
    throw refusal(
      'INVALID_INPUT',
      `"${extra}" cannot be set here. Give "name", and optionally "${open.join('", "')}".`
    );
  const { userGroups, ...created } = await getService('organization').provision({ ...data, owner });

  const strapi = host();
  const sanitize = (data: object, uid: typeof GROUP | typeof ORGANIZATION): Promise<unknown> =>
    strapi.contentAPI.sanitize.output(data, strapi.getModel(uid), { auth: ctx.state.auth });
  ctx.status = 201;
  return {
    data: {
      ...((await sanitize(created, ORGANIZATION)) as object),
      userGroups: await sanitize(userGroups, GROUP),
    },
    meta: {},
  };
}

export const signUpController: unknown = factories.createCoreController(ORGANIZATION, () => ({
  async create(ctx: RequestContext) {
    const { caller } = currentScope();
    if (caller.kind !== 'user') {
      assertIsTenant(await currentAccess());
      return super.create(ctx);
    }
    if (setting('selfService')) return signUp(ctx, caller.id);
    throw refusal(
      'SELF_SERVICE_OFF',
      'Users cannot create organizations here. Ask the platform’s staff, who can set selfService: true.'
    );
  },
}));
