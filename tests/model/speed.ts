// What makes an operation of the model and differential tests cheaper, and checks nothing less.

/** Most of what a request allocates is garbage by its end, so a larger young heap collects less. */
export const ROOMY_HEAP = {
  NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --max-semi-space-size=64`,
};

/**
 * Runs in the app. Users & Permissions then verifies each token and builds each role's permissions
 * once, which no operation changes. It still reads the account for every request.
 */
export function rememberSignIns(strapi) {
  const service = (name) => strapi.plugin('users-permissions').service(name);
  const originals = [
    [service('jwt'), 'verify'],
    [service('permission'), 'findRolePermissions'],
    [service('permission'), 'findPublicPermissions'],
    [strapi.contentAPI.permissions.engine, 'generateAbility'],
  ].map(([owner, name]) => {
    const [original, known] = [owner[name], new Map()];
    owner[name] = (...args) => {
      const key = JSON.stringify(args);
      if (!known.has(key)) known.set(key, original.apply(owner, args));
      return known.get(key);
    };
    return [owner, name, original];
  });
  globalThis.forgetSignIns = () => {
    for (const [owner, name, original] of originals) owner[name] = original;
  };
}
