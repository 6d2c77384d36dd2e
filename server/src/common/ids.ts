const MAX_ID = 2 ** 31 - 1;

/** A numeric id that every supported database accepts, or undefined. */
export function toRowId(value: unknown): number | undefined {
  const id = typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value;
  return typeof id === 'number' && Number.isInteger(id) && id > 0 && id <= MAX_ID ? id : undefined;
}

/** Whether a value can be looked up as a documentId. PostgreSQL rejects text with a NUL in it. */
export const isDocumentId = (value: unknown): value is string =>
  typeof value === 'string' && value !== '' && !value.includes('\0');
