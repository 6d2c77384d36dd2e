import { Box, Typography } from '@strapi/design-system';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import type { OrganizationState } from '../types';

export type Tone = 'success' | 'warning' | 'danger' | 'neutral';

/** Strapi's Badge in darker text, since its own has too little contrast. */
export const Tag = ({ tone, children }: { tone: Tone; children: string }): ReactElement => (
  <Box
    tag="span"
    display="inline-block"
    hasRadius
    paddingLeft={2}
    paddingRight={2}
    background={`${tone}100`}
    borderColor={`${tone}500`}
  >
    <Typography variant="pi" fontWeight="bold" textColor="neutral800">
      {children}
    </Typography>
  </Box>
);

const TONES: Record<OrganizationState, Tone> = {
  active: 'success',
  maintenance: 'warning',
  inactive: 'danger',
};

export const STATES = Object.keys(TONES) as OrganizationState[];

export function StateTag({ state }: { state: OrganizationState }): ReactElement {
  const text = useText();
  return <Tag tone={TONES[state]}>{text(`organization.state.${state}`)}</Tag>;
}
