import { Button, Flex, Grid, Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { Choice } from '../parts/fields';
import type { FileField, Preview } from '../types';

const FIELDS: FileField[] = ['email', 'group', 'role', 'kind'];
const NONE = 'none';

interface Props {
  preview: Preview;
  /** Called with the field that each column is to be read as. */
  onChoose(fields: Array<FileField | null>): void;
}

/**
 * Lets the user correct which column contains which field, and asks them to if the server is
 * unsure.
 */
export function ColumnChoices({ preview: { columns, doubts }, onChoose }: Props): ReactElement {
  const text = useText();
  const fields = columns.map(({ field }) => field);
  const offered = columns.flatMap(({ sample, field }, index) =>
    sample || field ? String(index) : []
  );

  function nameOf(choice: string): string {
    if (choice === NONE) return text('many.column.none');
    const { heading, sample } = columns[Number(choice)];
    const name = heading || text('many.column.number', { number: Number(choice) + 1 });
    return sample ? `${name}: ${sample}` : name;
  }

  const choose = (field: FileField, choice: string): void =>
    onChoose(
      fields.map((old, index) => (String(index) === choice ? field : old === field ? null : old))
    );

  return (
    <>
      <Grid.Root gap={3}>
        {FIELDS.map((field) => (
          <Grid.Item key={field} col={6} xs={12}>
            <Choice
              label={text(`many.column.${field}`)}
              value={fields.includes(field) ? String(fields.indexOf(field)) : NONE}
              options={[NONE, ...offered]}
              nameOf={nameOf}
              onChange={(choice) => choose(field, choice)}
            />
          </Grid.Item>
        ))}
      </Grid.Root>
      {doubts.length > 0 && (
        <Flex gap={3} justifyContent="space-between" wrap="wrap">
          <Typography textColor="warning700" fontWeight="bold">
            {text('many.column.doubt', {
              columns: doubts.map((field) => text(`many.column.${field}`)).join(', '),
            })}
          </Typography>
          <Button
            type="button"
            variant="secondary"
            disabled={!fields.includes('email')}
            onClick={() => onChoose(fields)}
          >
            {text('many.column.confirm')}
          </Button>
        </Flex>
      )}
    </>
  );
}
