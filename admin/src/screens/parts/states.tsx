import { Box, Button, EmptyStateLayout, Flex, Loader, Typography } from '@strapi/design-system';
import { WarningCircle } from '@strapi/icons';
import { EmptyDocuments } from '@strapi/icons/symbols';
import type { ReactElement, ReactNode } from 'react';

import { useText } from '../../use-text';
import type { Read } from '../api';

/** Shows that a read is loading or has failed, and otherwise its data. */
export function Loaded<Data>({
  read,
  children,
}: {
  read: Read<Data>;
  children: (data: Data) => ReactNode;
}): ReactElement {
  const text = useText();
  if (read.error) {
    const retry = (
      <Button variant="secondary" onClick={read.retry}>
        {text('screens.retry')}
      </Button>
    );
    return (
      <div role="alert">
        <EmptyStateLayout
          icon={<WarningCircle width="4rem" />}
          content={read.error}
          action={retry}
        />
      </div>
    );
  }
  if (read.data !== undefined) return <>{children(read.data)}</>;
  return (
    <Flex justifyContent="center" padding={8}>
      <Loader>{text('screens.loading')}</Loader>
    </Flex>
  );
}

export const Empty = ({ text, action }: { text: string; action?: ReactNode }): ReactElement => (
  <EmptyStateLayout icon={<EmptyDocuments width="12rem" />} content={text} action={action} />
);

export const Problem = ({ children }: { children: ReactNode }): ReactElement => (
  <Box role="alert" background="danger100" borderColor="danger200" hasRadius padding={3}>
    <Typography textColor="danger700">{children}</Typography>
  </Box>
);
