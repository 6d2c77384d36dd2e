import { internals } from '../host/host';

export const hasTable = (table: string): Promise<boolean> =>
  internals().db.getSchemaConnection().hasTable(table);
