import type { Core } from '@strapi/strapi';

import type { TypeSchema } from '../../rules/schema/owned-types';

let instance: Core.Strapi | undefined;

export function setHost(strapi: Core.Strapi): void {
  instance = strapi;
}

/** The Strapi app that the plugin runs in. */
export function host(): Core.Strapi {
  if (!instance) throw new Error('strapi-plugin-tenancy was used before Strapi registered it.');
  return instance;
}

/** Works a value out once for each app. Only for what schemas and configuration decide. */
export function perApp<T>(compute: () => T): () => T {
  let known: { app: Core.Strapi; value: T } | undefined;
  return () => {
    if (!known || known.app !== instance) known = { app: host(), value: compute() };
    return known.value;
  };
}

/** The same app without its types, for the parts that Strapi does not declare. */
export const internals = (): any => host();

export const schemaOf = (uid: string): TypeSchema | undefined => internals().getModel(uid);

export const contentTypeSchemas = (): Record<string, TypeSchema> => internals().contentTypes;

export const isComponent = (uid: string): boolean =>
  internals().get('components').get(uid) !== undefined;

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

/** The uids of all content types and components. */
export const allModels = (): string[] =>
  Object.keys({ ...internals().contentTypes, ...internals().components });

export const columnOf = (uid: string, attribute: string): string =>
  internals().db.metadata.get(uid).attributes[attribute].columnName;

/** The table that a schema asks for. Unlike the database's metadata, it is known at registration. */
export const tableNameIn = (uid: string): string => internals().contentType(uid).collectionName;
