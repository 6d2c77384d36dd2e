import { createCustomer, createShared, rowCounts, storedFiles } from '../support/customer';
import { addFrench } from '../support/locales';

/** Fills an app that has the options `customerApp` with shared entries and the customer Globex. */
export function useCustomers(app) {
  const [shared, globex] = [{}, {}];
  beforeAll(async () => {
    await addFrench(app);
    Object.assign(shared, await createShared(app));
    Object.assign(globex, await createCustomer(app, 'Globex', shared));
  });
  const everything = async () => ({ rows: await rowCounts(app), files: storedFiles(app) });
  return { shared, globex, everything };
}
