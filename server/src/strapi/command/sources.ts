import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

import type { Core } from '@strapi/strapi';
import type * as TypeScript from 'typescript';

import { resolveStrapi } from './app';

/** Strapi installs the TypeScript compiler in every app, including JavaScript apps. */
export function typescript(): typeof TypeScript {
  const fromStrapi = createRequire(resolveStrapi(process.cwd()));
  return createRequire(fromStrapi.resolve('@strapi/typescript-utils'))('typescript');
}

/**
 * The path of an `api::` type's schema.json, relative to the app. Strapi derives the uid from the
 * folder names.
 */
export function schemaFileOf(uid: string): string {
  const [api, name] = uid.slice('api::'.length).split('.');
  return join('src', 'api', api, 'content-types', name, 'schema.json');
}

export function pluginsFile(): string {
  const found = ['ts', 'js', 'json']
    .map((ending) => join('config', `plugins.${ending}`))
    .find(existsSync);
  return found ?? join('config', existsSync('tsconfig.json') ? 'plugins.ts' : 'plugins.js');
}

/** The actions, such as `api::post.post.find`, of the Public role and of all others. */
export async function permittedActions(
  strapi: Core.Strapi
): Promise<Record<'visitors' | 'users', string[]>> {
  const actionsOf = async (type: unknown): Promise<string[]> => {
    const rows = await strapi.db
      .query('plugin::users-permissions.permission')
      .findMany({ select: ['action'], where: { role: { type } } });
    return rows.map(({ action }) => action);
  };
  return { visitors: await actionsOf('public'), users: await actionsOf({ $ne: 'public' }) };
}
