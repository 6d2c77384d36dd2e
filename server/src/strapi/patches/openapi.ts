import { createRequire } from 'node:module';
import { join } from 'node:path';

import { factories } from '@strapi/strapi';

import { PLUGIN_ID } from '../../common/uids';
import { host, internals } from '../host/host';
import { wrap } from '../host/wrap';

/** An operation of an OpenAPI 3.1 document. */
export interface DocumentOperation {
  summary?: string;
  parameters?: Array<{ name: string; in: string }>;
  requestBody?: object;
  responses: Record<string, object>;
}

/** Query parameters of a core action, such as `filters`, which Strapi describes by the type. */
export interface CoreQuery {
  uid: string;
  names: string[];
}

interface RouteDescriber {
  coreQuery(handler: string): CoreQuery | undefined;
  complete(handler: string, generated: DocumentOperation): DocumentOperation;
  /** What the operations refer to, for `components.schemas`. */
  schemas(): Record<string, object>;
}

function forGenerator(route: any, prefix: string, core: CoreQuery | undefined): any {
  const query =
    core && factories.createCoreValidator(core.uid as any, host()).queryParams(core.names as any);
  return {
    ...route,
    // Older generators omit a plugin's prefix, and newer ones add it unless the route has its own.
    path: `${route.config?.prefix ?? prefix}${route.path}`,
    config: { ...route.config, prefix: '' },
    request: { ...route.request, query: { ...query, ...route.request?.query } },
  };
}

function generateWith(describer: RouteDescriber, generate: () => any): any {
  const router = internals().plugin(PLUGIN_ID).routes['content-api'];
  const served: any[] = router.routes;
  const described = served.map((route) =>
    forGenerator(route, router.prefix ?? '', describer.coreQuery(route.handler))
  );
  let result: any;
  try {
    // The generator is synchronous, so nothing else sees these.
    router.routes = described;
    result = generate();
  } finally {
    router.routes = served;
  }

  if (!result?.document?.paths) return result;
  const { paths, components = {} } = result.document;
  for (const { method, path, handler } of described) {
    const item = paths[path.replace(/:([^/]+)/g, '{$1}')];
    const key = method.toLowerCase();
    if (item?.[key]) item[key] = describer.complete(handler, item[key]);
  }
  const schemas = { ...components.schemas, ...describer.schemas() };
  result.document.components = { ...components, schemas };
  return result;
}

/** The copy that Strapi's command uses. It is experimental, so an app must start without it. */
function findGenerator(): any {
  try {
    const app = createRequire(join(host().dirs.app.root, 'package.json'));
    return createRequire(app.resolve('@strapi/strapi'))('@strapi/openapi');
  } catch {
    return undefined;
  }
}

const patched = new WeakSet<object>();

/**
 * Completes the plugin's operations in each OpenAPI document that Strapi generates. A route's own
 * `request` and `response` are not enough: they cannot describe headers or any status but 200, they
 * need Strapi's copy of zod, and they stop an app whose `addQueryParams` uses one of their names.
 */
export function patchOpenApi(describer: RouteDescriber): void {
  const generator = findGenerator();
  if (!Object.getOwnPropertyDescriptor(generator ?? {}, 'generate')?.writable) {
    host().log.debug('[tenancy] This Strapi has no OpenAPI generator that the plugin knows.');
    return;
  }
  if (patched.has(generator)) return;
  patched.add(generator);
  wrap(generator, 'generate', (original, app, options) =>
    app === host() && options?.type !== 'admin'
      ? generateWith(describer, () => original(app, options))
      : original(app, options)
  );
}
