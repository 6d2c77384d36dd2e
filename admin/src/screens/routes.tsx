import { Page } from '@strapi/strapi/admin';
import type { ReactElement } from 'react';
import { Route, Routes } from 'react-router-dom';

import { OrganizationPage } from './organization/OrganizationPage';
import { OrganizationsPage } from './organizations/OrganizationsPage';
import { AcceptPage } from './people/AcceptPage';
import { PERMISSIONS } from './permissions';

const protect = (page: ReactElement): ReactElement => (
  <Page.Protect permissions={PERMISSIONS.read}>{page}</Page.Protect>
);

export default function ScreenRoutes(): ReactElement {
  return (
    <Routes>
      <Route index element={protect(<OrganizationsPage />)} />
      <Route path="organizations/:documentId" element={protect(<OrganizationPage />)} />
      <Route path="accept" element={<AcceptPage />} />
      <Route path="*" element={<Page.NoData />} />
    </Routes>
  );
}
