import { z } from 'zod';

import { isDocumentId, toRowId } from '../../common/ids';
import { ROLES } from '../../common/roles';
import { refusalAt } from '../../strapi/host/errors';
import type { LongWork } from '../../types';

export const rowId = z.preprocess(
  (value) => toRowId(value) ?? NaN,
  z.number('Expected a numeric id')
);
export const documentId = z
  .string('Expected a documentId')
  .refine(isDocumentId, 'Expected a documentId');
export const role = z.enum(ROLES);
export const progressListener = z
  .custom<LongWork['onProgress']>((value) => typeof value === 'function', 'Expected a function')
  .optional();

/** Checks the input of a service, which may come straight from a request. */
export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) =>
    path.length > 0 ? `"${path.join('.')}": ${message}` : message
  );
  const fields = result.error.issues.flatMap(({ path, message }) =>
    path.length > 0 ? { attribute: path.join('.'), message } : []
  );
  throw refusalAt(fields, 'INVALID_INPUT', `${problems.join('. ')}.`);
}
