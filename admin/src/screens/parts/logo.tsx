import { Flex, Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';

import type { OrganizationFace } from '../types';

export function Logo({ of, size }: { of: OrganizationFace; size: string }): ReactElement {
  const { backendURL } = window.strapi as unknown as { backendURL: string };
  const url = of.logo?.url.replace(/^\/(?!\/)/, `${backendURL}/`);
  return (
    <Flex
      aria-hidden
      width={size}
      height={size}
      shrink={0}
      justifyContent="center"
      hasRadius
      overflow="hidden"
      background="neutral150"
    >
      {url ? (
        <img src={url} alt="" style={{ width: '100%', height: '100%', objectFit: 'contain' }} />
      ) : (
        <Typography fontWeight="bold">{[...(of.name ?? '')][0]}</Typography>
      )}
    </Flex>
  );
}
