import { perApp } from '../../strapi/host/host';
import { hookOpenApi } from '../../strapi/hooks/openapi';
import { failure } from './answers';
import { coreOperations } from '../organizations/operations';
import type { Operation } from '../../core/api/operation';
import { ownOperations } from './own-operations';
import { FAILURE, render, toJsonSchema } from './render';

const operations = perApp(
  () => new Map<string, Operation>(Object.entries({ ...coreOperations(), ...ownOperations }))
);

/** Routes that an app has added to the plugin stay as Strapi describes them. */
export function describeRoutes(): void {
  hookOpenApi({
    coreQuery: (handler) => operations().get(handler)?.coreQuery,
    complete(handler, generated) {
      const operation = operations().get(handler);
      return operation ? render(operation, generated) : generated;
    },
    schemas: () => ({ [FAILURE]: toJsonSchema(failure, 'output') }),
  });
}
