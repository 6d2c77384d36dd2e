import { matcherFor } from '../../common/search';
import { host } from '../../strapi/host/host';

const BATCH = 10_000;

interface Search {
  text: string;
  /** The attributes to look in. */
  fields: string[];
  where?: object;
  orderBy: string[] | object;
  limit?: number;
}

/**
 * The ids of the first rows in the caller's scope that a search finds. It compares in JavaScript,
 * because the three databases have no common way to ignore accents, and SQLite knows only ASCII's
 * cases.
 */
export async function idsFound(uid: string, search: Search): Promise<number[]> {
  const { text, fields, where, orderBy, limit = Infinity } = search;
  const matches = matcherFor(text);
  const found: number[] = [];
  const size = text ? BATCH : Math.min(BATCH, limit);
  for (let offset = 0; found.length < limit; offset += size) {
    const rows: Array<{ id: number } & Record<string, unknown>> = await host()
      .db.query(uid)
      .findMany({ select: ['id', ...fields], where, orderBy, offset, limit: size });
    for (const row of rows) if (fields.some((field) => matches(row[field]))) found.push(row.id);
    if (rows.length < size) break;
  }
  return found.slice(0, limit);
}
