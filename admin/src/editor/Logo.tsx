import { Flex, Typography } from '@strapi/design-system';
import { Earth } from '@strapi/icons';
import type { ReactElement } from 'react';
import { styled } from 'styled-components';

import type { OrganizationChoice } from './api';
import { backendUrl } from './tenant-headers';

const Image = styled.img`
  width: 100%;
  height: 100%;
  object-fit: contain;
`;

type Face = Pick<OrganizationChoice, 'name' | 'logo'> | null;

function face(organization: Face): ReactElement {
  if (!organization) return <Earth fill="primary600" />;
  const { logo, name } = organization;
  if (logo) return <Image alt="" src={/^\/[^/]/.test(logo) ? backendUrl() + logo : logo} />;
  return (
    <Typography variant="pi" fontWeight="bold" textColor="neutral800" textTransform="uppercase">
      {[...(name ?? '')][0]}
    </Typography>
  );
}

/** An organization's logo or initial. Null stands for all organizations. */
export const Logo = ({ of, size = '2.4rem' }: { of: Face; size?: string }): ReactElement => (
  <Flex
    aria-hidden
    tag="span"
    justifyContent="center"
    shrink={0}
    width={size}
    height={size}
    overflow="hidden"
    hasRadius
    background="neutral150"
  >
    {face(of)}
  </Flex>
);
