import { installedFeatures } from '../../core/api/feature';
import type { Operation } from '../../core/api/operation';
import { perApp } from '../../strapi/host/host';
import { patchOpenApi } from '../../strapi/patches/openapi';
import { FAILURE, failure, render, toJsonSchema } from './render';

const operations = perApp(
  () =>
    new Map<string, Operation>(
      installedFeatures.all().flatMap((feature) => Object.entries(feature.operations?.() ?? {}))
    )
);

/** Routes that an app has added to the plugin stay as Strapi describes them. */
export function describeRoutes(): void {
  patchOpenApi({
    coreQuery: (handler) => operations().get(handler)?.coreQuery,
    complete(handler, generated) {
      const operation = operations().get(handler);
      return operation ? render(operation, generated) : generated;
    },
    schemas: () => ({ [FAILURE]: toJsonSchema(failure, 'output') }),
  });
}
