import { Box, Button, Flex, Searchbar, Typography } from '@strapi/design-system';
import { Check } from '@strapi/icons';
import { useDebounce } from '@strapi/strapi/admin';
import { type KeyboardEvent, type ReactElement, type ReactNode, useState } from 'react';
import { styled } from 'styled-components';

import { useText } from '../use-text';
import { type Lists, useChoices } from './api';

const Row = styled.button`
  display: flex;
  align-items: center;
  gap: ${({ theme }) => theme.spaces[2]};
  flex: 1;
  min-width: 0;
  padding: ${({ theme }) => theme.spaces[2]};
  border: 0;
  border-radius: ${({ theme }) => theme.borderRadius};
  background: none;
  text-align: start;
  cursor: pointer;

  &:disabled {
    cursor: default;
  }

  &:hover:enabled,
  &:focus-visible {
    background: ${({ theme }) => theme.colors.primary100};
    outline-offset: -2px;
  }
`;

interface ChoiceProps {
  label: string;
  detail?: string | null;
  icon?: ReactNode;
  current: boolean;
  /** Extra controls, shown at the end of the row. */
  children?: ReactNode;
  /** Without this handler, the row cannot be chosen. */
  onChoose?(): void;
}

export const Choice = ({
  label,
  detail,
  icon,
  current,
  children,
  onChoose,
}: ChoiceProps): ReactElement => (
  <Flex tag="li">
    <Row type="button" aria-current={current} disabled={!onChoose} onClick={onChoose}>
      {icon}
      <Flex tag="span" direction="column" alignItems="stretch" flex={1} minWidth={0}>
        <Typography ellipsis textColor="neutral800" fontWeight={current ? 'bold' : undefined}>
          {label}
        </Typography>
        {detail && (
          <Typography ellipsis variant="pi" textColor="neutral700">
            {detail}
          </Typography>
        )}
      </Flex>
      {current && <Check aria-hidden fill="primary600" />}
    </Row>
    {children}
  </Flex>
);

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const stops = [...event.currentTarget.querySelectorAll<HTMLElement>('input, li button:enabled')];
  stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
}

interface ChoiceListProps<List extends keyof Lists> {
  list: List;
  searchLabel: string;
  /** A choice that is shown above the results. */
  first?: ReactNode;
  children(item: Lists[List], isSearching: boolean): ReactNode;
}

/** Searches on the server and shows only the first matches, however many there are. */
export function ChoiceList<List extends keyof Lists>({
  list,
  searchLabel,
  first,
  children,
}: ChoiceListProps<List>): ReactElement {
  const text = useText();
  const [search, setSearch] = useState('');
  const { data, isError, refetch } = useChoices(list, useDebounce(search, 200));

  const status = (): string => {
    if (isError) return text('choices.failed');
    if (!data) return text('choices.loading');
    if (data.results.length === 0) return text('choices.none');
    return data.more ? text('choices.more') : '';
  };

  return (
    <Flex direction="column" alignItems="stretch" gap={2} onKeyDown={moveFocus}>
      <Searchbar
        name="search"
        autoComplete="off"
        maxLength={255}
        placeholder={searchLabel}
        clearLabel={text('choices.clear')}
        value={search}
        onChange={({ target }) => setSearch(target.value)}
        onClear={() => setSearch('')}
        // Searchbar's own handler would stop Escape and the arrow keys from reaching the dialog and
        // the list.
        onKeyDown={undefined}
      >
        {searchLabel}
      </Searchbar>
      <Box tag="ul" maxHeight="32rem" overflow="auto">
        {!search && first}
        {data?.results.map((item) => children(item, search !== ''))}
      </Box>
      <Typography role="status" variant="pi" textColor="neutral600">
        {status()}
      </Typography>
      {isError && (
        <Button variant="tertiary" onClick={refetch}>
          {text('choices.retry')}
        </Button>
      )}
    </Flex>
  );
}
