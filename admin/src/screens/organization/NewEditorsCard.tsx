import { Button, Flex } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { useAttempt, write } from '../api';
import { Card, Heading } from '../parts/layout';
import { Loaded } from '../parts/states';
import type { NewEditors } from '../types';
import { useDraft, useOrganization } from './context';
import { NewEditorsFields, useRoleOffers } from './new-editors';

export function NewEditorsCard(): ReactElement | null {
  const text = useText();
  const attempt = useAttempt();
  const { organization, path } = useOrganization();
  const read = useRoleOffers();
  const [edit, setEdit] = useDraft<NewEditors | null | undefined>('newEditors', undefined);
  if (!read) return null;

  const save = (): Promise<void> =>
    write('PUT', `${path}/new-editors`, { newEditors: edit }).then(() => setEdit(undefined));
  return (
    <Card>
      <Heading title={text('editors.title')} note={text('editors.note')} />
      <Loaded read={read}>
        {(offers) => (
          <NewEditorsFields
            offers={offers}
            value={edit === undefined ? organization.newEditors : edit}
            onChange={setEdit}
          />
        )}
      </Loaded>
      <Flex justifyContent="flex-end">
        <Button
          variant="secondary"
          disabled={edit === undefined}
          onClick={() => attempt(save, text('screens.saved'))}
        >
          {text('editors.save')}
        </Button>
      </Flex>
    </Card>
  );
}
