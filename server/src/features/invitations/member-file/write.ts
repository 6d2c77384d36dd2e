import { stringify } from 'csv-stringify/sync';

import { guardFormulas } from './formulas';

export const toCsv = (rows: Array<Array<string | null>>): string =>
  stringify(
    rows.map((cells) => cells.map((cell) => guardFormulas(cell ?? ''))),
    { record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ }
  );
