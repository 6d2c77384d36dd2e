import type { GuardOptions } from 'strapi-plugin-tenancy/strapi-server';

/** A core router's `config`, with the right guard on each of its five routes. */
export function guards(options: GuardOptions = {}) {
  const guard = (name: string) => [{ name: `plugin::multi-tenant.${name}`, config: options }];
  const policies = guard('is-same-user-group');
  return {
    find: { middlewares: guard('find-same-user-group') },
    create: { middlewares: guard('add-same-user-group') },
    findOne: { policies },
    update: { policies },
    delete: { policies },
  };
}
