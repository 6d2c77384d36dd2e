import { Checkbox, Field, Flex } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { useAttempt, useRead, write } from '../api';
import { Card, Heading } from '../parts/layout';
import type { LibraryUse } from '../types';
import { useOrganization } from './context';
import { ReleaseButton } from './library-uses';

/** Lets staff offer this organization to all others, as a library or a template. */
export function SharingCard(): ReactElement {
  const text = useText();
  const attempt = useAttempt();
  const { organization, path } = useOrganization();
  const uses = useRead<LibraryUse[]>(`${path}/library-uses`).data ?? [];
  return (
    <Card>
      <Heading title={text('sharing.title')} />
      {(['library', 'isTemplate'] as const).map((name) => (
        <Field.Root key={name} name={name} hint={text(`sharing.${name}Hint`)}>
          <Checkbox
            checked={organization[name]}
            onCheckedChange={(on) =>
              attempt(() => write('PUT', path, { [name]: on === true }), text('screens.saved'))
            }
          >
            {text(`sharing.${name}`)}
          </Checkbox>
          <Field.Hint />
        </Field.Root>
      ))}
      {uses.length > 0 && (
        <Flex>
          <ReleaseButton uses={uses} onRelease={() => write('DELETE', `${path}/library-uses`)} />
        </Flex>
      )}
    </Card>
  );
}
