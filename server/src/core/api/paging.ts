import { z } from 'zod';

import { MAX_NAME_LENGTH } from '../../common/limits';
import { matcherFor } from '../../common/search';
import type { PageOf } from '../../types/screens';

export const searchText = z
  .string()
  .trim()
  .max(MAX_NAME_LENGTH)
  .refine((text) => !text.includes('\0'), 'Expected text without a NUL character')
  .default('');

export const listQuery = z.object({
  search: searchText,
  page: z.coerce.number().int().min(1).max(1_000_000).default(1),
  pageSize: z.coerce.number().int().min(1).max(100).default(20),
});

type ListQuery = z.output<typeof listQuery>;

export const slicePage = <Item>(all: Item[], { page, pageSize }: ListQuery): PageOf<Item> => ({
  items: all.slice((page - 1) * pageSize, page * pageSize),
  total: all.length,
  pageCount: Math.ceil(all.length / pageSize),
});

/** Searches and pages a list that is already loaded. */
export function pageOf<Item>(
  items: Item[],
  query: ListQuery,
  textsOf: (item: Item) => Array<string | null>
): PageOf<Item> {
  const matches = matcherFor(query.search);
  const found = items.filter((item) => textsOf(item).some(matches));
  return slicePage(found, query);
}
