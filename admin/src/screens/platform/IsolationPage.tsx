import { Page } from '@strapi/strapi/admin';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { Screen, Stack } from '../parts/layout';
import { PERMISSIONS } from '../permissions';
import { AuditSection } from './AuditSection';
import { ReachSection } from './ReachSection';
import { StaffOnly } from './StaffOnly';
import { TypesSection } from './TypesSection';

export default function IsolationPage(): ReactElement {
  const text = useText();
  return (
    <Page.Protect permissions={PERMISSIONS.inspect}>
      <Screen title={text('isolation.title')} subtitle={text('isolation.subtitle')}>
        <StaffOnly>
          <Stack gap={8}>
            <TypesSection />
            <AuditSection />
            <ReachSection />
          </Stack>
        </StaffOnly>
      </Screen>
    </Page.Protect>
  );
}
