/** Parses what Strapi or a database has turned into JSON text, and leaves anything else as it is. */
export function fromJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}
