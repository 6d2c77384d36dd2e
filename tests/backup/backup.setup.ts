import { createCustomer, customerApp } from '../support/customer';
import { uniqueName } from '../support/fixtures';
import { queryAs } from '../support/queries';
import { useSharedApp } from '../support/shared-app';
import { useCustomers } from './use-customers';

export const app = useSharedApp(customerApp);
export const { shared, globex, everything } = useCustomers(app);

export const newCustomer = () => createCustomer(app, uniqueName('Acme'), shared);

export const query = (model, method, params) => queryAs(app, model, method, params);

export const addDomain = ({ documentId }, hostname) =>
  query('plugin::multi-tenant.domain', 'create', {
    data: {
      organization: documentId,
      hostname,
      challenge: 'published',
      verifiedAt: new Date(),
      isPrimary: true,
    },
  });
