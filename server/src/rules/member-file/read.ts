import { CsvError, parse } from 'csv-parse/sync';

import { unguardFormulas } from './formulas';
import { MAX_FILE_ROWS } from './limits';

const COLUMNS = ['email', 'group', 'role', 'kind'] as const;

type Column = (typeof COLUMNS)[number];

export type FileRow = Record<Column, string> & {
  line: number;
  /** It has more filled cells than the header has, as an unquoted separator causes. */
  overflows: boolean;
};

export interface FileContent {
  rows: FileRow[];
  /** The headings of the columns that are not read. */
  ignored: string[];
}

export class UnreadableFile extends Error {}

interface Line {
  line: number;
  cells: string[];
}

const HEADINGS: Record<Column, RegExp> = {
  email: /^(user|member|work)?e?mails?(add?ress?e?s?)?$/,
  group: /^(user)?groups?(name|path)?$/,
  role: /^roles?$/,
  kind: /^(kind|account(kind|type))$/,
};

const DELIMITERS = [',', ';', '\t', '|'];
/** How far down the header may be, below titles and notes. */
const HEADER_SEARCH = 20;

const tidy = (cell: string): string =>
  unguardFormulas(cell.replace(/[\u200b\u2060\ufeff]/g, '').trim());

function linesOf(text: string, delimiter: string, count: number): Line[] {
  const lines: Line[] = [];
  parse(text, {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    skip_empty_lines: true,
    skip_records_with_empty_values: true,
    to: count,
    on_record(record, { lines: line }) {
      const cells = record.map(tidy);
      if (cells.some(Boolean)) lines.push({ line, cells });
      return record;
    },
  });
  return lines;
}

const columnOf = (cell: string): Column | undefined =>
  cell.includes('@')
    ? undefined
    : COLUMNS.find((column) => HEADINGS[column].test(cell.toLowerCase().replace(/\P{L}/gu, '')));

const knownColumns = ({ cells }: Line): number =>
  cells.some((cell) => columnOf(cell) === 'email') ? cells.filter(columnOf).length : 0;

/** Of the lines that name an email column, the one that names the most, so that a title loses. */
function headerOf(lines: Line[]): Line | undefined {
  const [best] = lines.slice(0, HEADER_SEARCH).sort((a, b) => knownColumns(b) - knownColumns(a));
  return best && knownColumns(best) > 0 ? best : undefined;
}

/** The one that reveals the most of a header, or else the one that splits the most lines. */
function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    try {
      const lines = linesOf(text, delimiter, HEADER_SEARCH);
      const header = headerOf(lines);
      const split = lines.filter(({ cells }) => cells.length > 1).length;
      return (header ? knownColumns(header) : 0) * (HEADER_SEARCH + 1) + split;
    } catch {
      return -1;
    }
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** Takes `Ada <ada@example.com>` and `mailto:ada@example.com`, as mail programs copy them. */
const addressIn = (cell: string): string =>
  (/^[^<@]*<([^<>]+)>$/.exec(cell)?.[1] ?? cell).replace(/^mailto:/i, '');

function rowOf({ line, cells }: Line, columns: Array<Column | undefined>): FileRow {
  const cell = (column: Column): string => cells[columns.indexOf(column)] ?? '';
  return {
    line,
    email: addressIn(cell('email')),
    group: cell('group'),
    role: cell('role'),
    kind: cell('kind'),
    overflows: cells.slice(columns.length).some(Boolean),
  };
}

/** Without a header, a line is either a list of addresses or one row in the order of `COLUMNS`. */
function headlessRows(line: Line): FileRow[] {
  const addresses = line.cells.filter(Boolean).flatMap((cell) => {
    const parts = cell.split(cell.includes('<') ? /(?<=>)[\s,;]+/ : /[\s,;]+/).filter(Boolean);
    return parts.every((part) => part.includes('@')) ? parts : [cell];
  });
  return addresses.filter((address) => address.includes('@')).length > 1
    ? addresses.map((address) => rowOf({ line: line.line, cells: [address] }, ['email']))
    : [rowOf(line, [...COLUMNS])];
}

function columnsOf({ line, cells }: Line): Array<Column | undefined> {
  const columns = cells.map(columnOf);
  const twice = COLUMNS.find((column) => columns.indexOf(column) !== columns.lastIndexOf(column));
  if (!twice) return columns;
  throw new UnreadableFile(`The header on line ${line} has two "${twice}" columns. Remove one.`);
}

/** The rows of pasted text or a CSV file. It reads a little past the limit, and no further. */
export function readFile(content: string): FileContent {
  if (content.includes('\0')) {
    throw new UnreadableFile('This is not a text file. Save the sheet as CSV, and upload that.');
  }
  // Excel's "sep=" line and the DOS end-of-file mark are no rows.
  const text = content
    .replace(/\r\n?/g, '\n')
    .replace(/^"?sep=."?$/im, '')
    .replaceAll('\x1a', '');
  try {
    const lines = linesOf(text, delimiterOf(text), MAX_FILE_ROWS + HEADER_SEARCH + 1);
    const header = headerOf(lines);
    if (!header) return { rows: lines.flatMap(headlessRows), ignored: [] };
    const columns = columnsOf(header);
    return {
      rows: lines.slice(lines.indexOf(header) + 1).map((line) => rowOf(line, columns)),
      ignored: header.cells.filter((cell) => cell && !columnOf(cell)),
    };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new UnreadableFile(`This is not valid CSV. ${error.message}. Check its quotation marks.`);
  }
}
