import type { Core } from '@strapi/strapi';

import { validateConfig } from '../config';
import { contentTypes } from '../content-types';
import type { Feature, Route } from './api/feature';
import { bootstrap, destroy, register } from './start-up';

type Registry = 'services' | 'controllers' | 'policies' | 'middlewares';

/** The plugin as Strapi loads it: the core, with these features. */
export function createPlugin(features: Feature[]): Record<string, unknown> {
  const collect = (name: Registry): Record<string, unknown> =>
    Object.assign({}, ...features.map((feature) => feature[name]));
  const routesOf = (api: 'contentApi' | 'admin'): Route[] =>
    features.flatMap(({ routes }) => routes?.[api] ?? []);

  return {
    register: ({ strapi }: { strapi: Core.Strapi }) => register(features, strapi),
    bootstrap: () => bootstrap(features),
    destroy: () => destroy(features),
    config: { default: {}, validator: validateConfig },
    contentTypes,
    services: collect('services'),
    controllers: collect('controllers'),
    policies: collect('policies'),
    middlewares: collect('middlewares'),
    routes: {
      'content-api': { type: 'content-api', routes: routesOf('contentApi') },
      admin: { type: 'admin', routes: routesOf('admin') },
    },
  };
}
