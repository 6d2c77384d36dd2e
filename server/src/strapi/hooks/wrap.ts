export const unsupported = (missing: string): Error =>
  new Error(
    `strapi-plugin-tenancy cannot isolate tenants: this Strapi version has no ${missing}. ` +
      'Use a Strapi version within the plugin’s peer range, or update the plugin.'
  );

/** Replaces a method with one that is handed the original, already bound to the receiver. */
export function wrap(
  target: any,
  method: string,
  replacement: (original: (...args: any[]) => any, ...args: any[]) => any
): void {
  const original = target?.[method];
  if (typeof original !== 'function') throw unsupported(`"${method}" to hook into`);
  const onTarget = original.bind(target);
  const wrapped = function wrapped(this: unknown, ...args: any[]): unknown {
    return replacement(this === target ? onTarget : original.bind(this), ...args);
  };
  // Strapi marks controller actions with a symbol, which must stay on them.
  target[method] = Object.assign(wrapped, original);
}
