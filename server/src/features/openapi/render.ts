import { z } from 'zod';

import { enveloped, type Operation } from '../../core/api/operation';
import { TENANT_HEADER } from '../../core/context/scope';
import type { DocumentOperation } from '../../strapi/patches/openapi';

type Parameters = NonNullable<DocumentOperation['parameters']>;

export const FAILURE = 'TenancyError';

const tenant = z
  .string()
  .optional()
  .describe('The slug or documentId of the organization that the request is about.');

/**
 * With `io` set to "input", describes what a caller may send, before defaults and transformations.
 */
export function toJsonSchema(schema: z.ZodType, io: 'input' | 'output'): object {
  const converted = z.toJSONSchema(schema, { io });
  delete converted.$schema;
  return converted;
}

const asJson = (schema: object): object => ({ 'application/json': { schema } });

const parametersIn = (place: string, shape: Record<string, z.ZodType> = {}): Parameters =>
  Object.entries(shape).map(([name, schema]) => ({
    name,
    in: place,
    description: schema.description,
    required: !schema.safeParse(undefined).success,
    schema: toJsonSchema(schema, 'input'),
    ...(name === 'pagination' && { style: 'deepObject', explode: true }),
  }));

/** Strapi has listed the core query parameters, and those that the app adds. */
function parametersOf({ path, query, ignoresTenant }: Operation, listed: Parameters): Parameters {
  const own = [
    ...parametersIn('path', path),
    ...parametersIn('query', query),
    ...parametersIn('header', ignoresTenant ? {} : { [TENANT_HEADER]: tenant }),
  ];
  const isNew = (other: Parameters[number]): boolean =>
    !own.some((parameter) => parameter.name === other.name && parameter.in === other.in);
  return [...own, ...listed.filter(isNew)];
}

function successOf({ answer, creates, file }: Operation): DocumentOperation['responses'] {
  const schema = { type: 'string', format: 'binary' };
  if (file) return { 200: { description: 'OK', content: { [file]: { schema } } } };
  if (!answer) return { 204: { description: 'No content' } };
  const content = asJson(toJsonSchema(answer, 'output'));
  return creates
    ? { 201: { description: 'Created', content } }
    : { 200: { description: 'OK', content } };
}

function failuresOf(listed: DocumentOperation['responses']): DocumentOperation['responses'] {
  const content = asJson({ $ref: `#/components/schemas/${FAILURE}` });
  const all = { ...listed, default: { description: 'Another refusal, such as 409, 429 or 503' } };
  return Object.fromEntries(
    Object.entries(all).map(([status, response]) => [status, { content, ...response }])
  );
}

/** Adds what the plugin knows of an operation to what Strapi has generated for it. */
export function render(operation: Operation, generated: DocumentOperation): DocumentOperation {
  const { summary, input } = operation;
  return {
    ...generated,
    summary,
    parameters: parametersOf(operation, generated.parameters ?? []),
    ...(input && {
      requestBody: { required: true, content: asJson(toJsonSchema(enveloped(input), 'input')) },
    }),
    responses: { ...successOf(operation), ...failuresOf(generated.responses) },
  };
}

/** Strapi's own errors have this form too, without a code. */
export const failure = z.object({
  data: z.null(),
  error: z.object({
    status: z.int(),
    name: z.string(),
    message: z.string(),
    details: z
      .looseObject({ code: z.string().optional().describe('Which refusal of the plugin this is.') })
      .optional(),
  }),
});
