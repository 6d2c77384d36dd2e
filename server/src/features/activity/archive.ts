import mapKeys from 'lodash/mapKeys.js';
import omit from 'lodash/omit.js';
import { z } from 'zod';

import { ACTIVITY } from '../../common/uids';
import type { ArchivedRecords } from '../../core/api/archived-records';
import { insertRows } from '../../strapi/database/table-rows';
import { columnOf } from '../../strapi/host/host';
import { details } from './operations';
import { allPages, storedValues } from './pages';

const jsonOf = (schema: z.ZodType): z.ZodNullable<z.ZodString> =>
  z
    .string()
    .refine((text) => {
      try {
        return schema.safeParse(JSON.parse(text)).success;
      } catch {
        return false;
      }
    })
    .nullable();

const item = storedValues.extend({
  createdAt: z.iso.datetime(),
  changedFields: jsonOf(z.array(z.string())),
  details: jsonOf(details),
});

export const archivedActivity: ArchivedRecords<z.output<typeof item>> = {
  name: 'activity',
  item,
  isCopied: false,

  // Oldest first, because the new ids decide the order of records that have the same time.
  async *read(organization) {
    for await (const page of allPages({ organization, order: 'asc' }))
      yield page.map((row) => ({
        ...omit(row, 'id'),
        createdAt: new Date(row.createdAt).toISOString(),
      }));
  },

  async write(items, { documentId: organization }) {
    const rows = items.map((one) => ({ ...one, organization, createdAt: new Date(one.createdAt) }));
    await insertRows(
      ACTIVITY,
      rows.map((row) => mapKeys(row, (_, name) => columnOf(ACTIVITY, name)))
    );
  },
};
