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

function face(organization: OrganizationChoice | null): ReactElement {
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
export const Logo = ({ of }: { of: OrganizationChoice | null }): ReactElement => (
  <Flex
    aria-hidden
    tag="span"
    justifyContent="center"
    shrink={0}
    width="2.4rem"
    height="2.4rem"
    overflow="hidden"
    hasRadius
    background="neutral150"
  >
    {face(of)}
  </Flex>
);
