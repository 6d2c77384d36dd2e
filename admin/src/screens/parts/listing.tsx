import { Flex, IconButton, Searchbar, Typography } from '@strapi/design-system';
import { ChevronLeft, ChevronRight } from '@strapi/icons';
import { useDebounce } from '@strapi/strapi/admin';
import { type ReactElement, useEffect, useState } from 'react';

import { useText } from '../../use-text';

export const TYPING_PAUSE_MS = 250;

interface Listing {
  search: string;
  setSearch(search: string): void;
  page: number;
  setPage(page: number): void;
  /** What to ask the server for. */
  params: { search: string; page: number };
}

/** The search and page of a list. A new search starts at the first page. */
export function useListing(): Listing {
  const [search, setSearch] = useState('');
  const settled = useDebounce(search, TYPING_PAUSE_MS);
  const [position, setPosition] = useState({ search: '', page: 1 });
  const page = position.search === settled ? position.page : 1;
  const setPage = (next: number): void => setPosition({ search: settled, page: next });
  return { search, setSearch, page, setPage, params: { search: settled, page } };
}

interface SearchProps extends Pick<Listing, 'search' | 'setSearch'> {
  label: string;
}

export function SearchBox({ label, search, setSearch }: SearchProps): ReactElement {
  const text = useText();
  return (
    <Searchbar
      name={label}
      placeholder={label}
      value={search}
      maxLength={255}
      onChange={(event) => setSearch(event.target.value)}
      onClear={() => setSearch('')}
      clearLabel={text('screens.clear')}
    >
      {label}
    </Searchbar>
  );
}

interface PagerProps extends Pick<Listing, 'page' | 'setPage'> {
  pageCount: number;
}

/**
 * Strapi's own pagination keeps the page in the URL, which several lists on a screen cannot share.
 */
export function Pager({ page, setPage, pageCount }: PagerProps): ReactElement | null {
  const text = useText();
  useEffect(() => {
    // The current page is past the end, for example after its last row was deleted.
    if (page > pageCount && pageCount > 0) setPage(pageCount);
  }, [page, pageCount, setPage]);
  if (pageCount <= 1) return null;
  return (
    <Flex justifyContent="flex-end" gap={2}>
      <IconButton
        type="button"
        label={text('screens.previous')}
        disabled={page <= 1}
        onClick={() => setPage(page - 1)}
      >
        <ChevronLeft />
      </IconButton>
      <Typography textColor="neutral600" role="status">
        {text('screens.page', { page, pageCount })}
      </Typography>
      <IconButton
        type="button"
        label={text('screens.next')}
        disabled={page >= pageCount}
        onClick={() => setPage(page + 1)}
      >
        <ChevronRight />
      </IconButton>
    </Flex>
  );
}
