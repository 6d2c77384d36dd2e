import { internals } from '../host/host';

/** An object of Strapi's. It is looked up each time, as Strapi does, because it can be replaced. */
export interface Place {
  name: string;
  find(): any;
}

export const part = (...path: string[]): Place => ({
  name: ['strapi', ...path].join('.'),
  find: () => path.reduce((object, key) => object?.[key], internals()),
});

export const service = (uid: string): Place => ({
  name: `the service ${uid}`,
  find: () => internals().service(uid),
});

export const controller = (uid: string): Place => ({
  name: `the controller ${uid}`,
  find: () => internals().controller(uid),
});

export const uploadService = (name: string): Place => service(`plugin::upload.${name}`);
export const panelService = (name: string): Place => service(`plugin::content-manager.${name}`);

export const AUTH = part('auth');
export const ENTITY_MANAGER = part('db', 'entityManager');
export const KNEX_CLIENT = part('db', 'connection', 'client');
export const LIFECYCLES = part('db', 'lifecycles');
export const PERMISSIONS = service('admin::permission');
export const SERVER = part('server');
export const STORAGE_PROVIDER = part('plugins', 'upload', 'provider');
export const VALIDATOR = part('entityValidator');
