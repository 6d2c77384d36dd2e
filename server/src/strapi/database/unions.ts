import { batches } from '../../common/collections';
import { selectRows } from './sql';

/** A page builder has hundreds of tables, and no statement may grow with them. */
export const PER_STATEMENT = 10;

/** Runs a select for each item, several to a statement. `sqlOf` gives all that follows SELECT. */
export async function selectEach<Item, Row>(
  items: readonly Item[],
  sqlOf: (item: Item) => string
): Promise<Array<[Item, Row]>> {
  const found: Array<Array<[Item, Row]>> = [];
  for (const batch of batches(items, PER_STATEMENT)) {
    const selects = batch.map((item, index) => `select ${index} as item_index, ${sqlOf(item)}`);
    const rows = await selectRows<Row & { item_index: number }>(selects.join(' union all '), []);
    found.push(rows.map((row) => [batch[Number(row.item_index)], row]));
  }
  return found.flat();
}
