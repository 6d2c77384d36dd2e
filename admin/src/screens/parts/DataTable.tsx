import { Table, Tbody, Td, Th, Thead, Tr, Typography, VisuallyHidden } from '@strapi/design-system';
import type { Key, ReactElement, ReactNode } from 'react';
import { styled } from 'styled-components';

import { Empty } from './states';

export interface Column<Row> {
  title: string;
  /** For a column of buttons, whose title only a screen reader needs. */
  untitled?: boolean;
  cell(row: Row): ReactNode;
}

interface Props<Row> {
  label: string;
  rows: Row[];
  keyOf(row: Row, index: number): Key;
  columns: Array<Column<Row>>;
  empty: string;
}

const asCell = (content: ReactNode): ReactNode =>
  typeof content === 'string' || typeof content === 'number' ? (
    <Typography textColor="neutral800" style={{ whiteSpace: 'normal' }}>
      {content}
    </Typography>
  ) : (
    content
  );

/** On a phone, each row is a card of labelled lines, since the columns would leave the screen. */
const Stacking = styled.div`
  @media (max-width: 640px) {
    table,
    tbody,
    tbody tr {
      display: block;
      white-space: normal;
    }
    thead {
      display: none;
    }
    tbody tr {
      padding: ${({ theme }) => theme.spaces[2]} 0;
    }
    && tbody td {
      display: flex;
      align-items: center;
      justify-content: space-between;
      gap: ${({ theme }) => theme.spaces[3]};
      height: auto;
      padding: ${({ theme }) => theme.spaces[1]} 0;
      overflow-wrap: anywhere;
      text-align: end;
    }
    tbody td::before {
      content: attr(data-title);
      flex-shrink: 0;
      max-width: 45%;
      text-align: start;
      font-size: 1.2rem;
      color: ${({ theme }) => theme.colors.neutral600};
    }
  }
`;

export function DataTable<Row>({ label, rows, keyOf, columns, empty }: Props<Row>): ReactElement {
  if (rows.length === 0) return <Empty text={empty} />;
  return (
    <Stacking>
      <Table aria-label={label} colCount={columns.length} rowCount={rows.length + 1}>
        <Thead>
          <Tr>
            {columns.map(({ title, untitled }) => (
              <Th key={title}>
                {untitled ? (
                  <VisuallyHidden>{title}</VisuallyHidden>
                ) : (
                  <Typography variant="sigma" textColor="neutral600">
                    {title}
                  </Typography>
                )}
              </Th>
            ))}
          </Tr>
        </Thead>
        <Tbody>
          {rows.map((row, index) => (
            <Tr key={keyOf(row, index)}>
              {columns.map(({ title, untitled, cell }) => (
                <Td key={title} data-title={untitled ? '' : title}>
                  {asCell(cell(row))}
                </Td>
              ))}
            </Tr>
          ))}
        </Tbody>
      </Table>
    </Stacking>
  );
}
