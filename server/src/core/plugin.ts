import type { Core } from '@strapi/strapi';

import { validateConfig } from '../config';
import { contentTypes } from '../content-types';
import { type Feature, installedFeatures, type Route } from './api/feature';
import { bootstrap, destroy, register } from './start-up';

type Context = { strapi: Core.Strapi };

/** Strapi takes a service or a controller as an object, or as a function that makes one. */
const instanceOf = (part: unknown, context: Context): object =>
  typeof part === 'function' ? part(context) : (part as object);

/** If two features use the same service or controller name, their methods are merged. */
function merge(features: Feature[], kind: 'services' | 'controllers'): Record<string, unknown> {
  const merged: Record<string, unknown> = {};
  for (const [name, part] of features.flatMap((feature) => Object.entries(feature[kind] ?? {}))) {
    const earlier = merged[name];
    merged[name] = earlier
      ? (context: Context): object =>
          Object.assign(instanceOf(earlier, context), instanceOf(part, context))
      : part;
  }
  return merged;
}

/**
 * The plugin as Strapi loads it: the core, with these features. start-up/install.ts connects Strapi
 * to read/pipeline.ts and write/pipeline.ts, which are the two files to read first.
 */
export function createPlugin(features: Feature[]): Record<string, unknown> {
  const routesOf = (api: 'contentApi' | 'admin'): Route[] =>
    features.flatMap(({ routes }) => routes?.[api] ?? []);

  return {
    register({ strapi }: Context) {
      register(features, strapi);
      features.forEach(installedFeatures.add);
    },
    bootstrap: () => bootstrap(features),
    destroy: () => destroy(features),
    config: { default: {}, validator: validateConfig },
    contentTypes,
    services: merge(features, 'services'),
    controllers: merge(features, 'controllers'),
    policies: Object.assign({}, ...features.map(({ policies }) => policies)),
    middlewares: Object.assign({}, ...features.map(({ middlewares }) => middlewares)),
    routes: {
      'content-api': { type: 'content-api', routes: routesOf('contentApi') },
      admin: { type: 'admin', routes: routesOf('admin') },
    },
  };
}
