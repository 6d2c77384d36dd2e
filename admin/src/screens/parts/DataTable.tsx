import { Table, Tbody, Td, Th, Thead, Tr, Typography, VisuallyHidden } from '@strapi/design-system';
import type { Key, ReactElement, ReactNode } from 'react';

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

export function DataTable<Row>({ label, rows, keyOf, columns, empty }: Props<Row>): ReactElement {
  if (rows.length === 0) return <Empty text={empty} />;
  return (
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
            {columns.map(({ title, cell }) => (
              <Td key={title}>{asCell(cell(row))}</Td>
            ))}
          </Tr>
        ))}
      </Tbody>
    </Table>
  );
}
