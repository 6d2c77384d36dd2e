import { parse } from 'csv-parse/sync';

import type { GroupTest } from './columns';
import { containsEmail } from './emails';
import { unguardFormulas } from './formulas';
import { MAX_FILE_COLUMNS } from './limits';
import { fieldNamed, roleNamed } from './words';

export interface Line {
  line: number;
  cells: string[];
}

const DELIMITERS = [',', ';', '\t', '|'];

/** The number of lines that are searched for the header, which may follow titles and notes. */
export const HEADER_SEARCH = 20;

export const tidy = (cell: string): string =>
  unguardFormulas(cell.replace(/[\u200b\u2060\ufeff]/g, '').trim());

export function linesOf(text: string, delimiter: string, count: number): Line[] {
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

const knownColumns = ({ cells }: Line): number =>
  cells.length <= 2 * MAX_FILE_COLUMNS && cells.some((cell) => fieldNamed(cell) === 'email')
    ? cells.filter(fieldNamed).length
    : 0;

/**
 * Finds the header by its words: the line that has an email heading and the most known headings.
 * Counting them keeps a title such as "Emails" from being taken for the header.
 */
function namedHeader(lines: Line[]): Line | undefined {
  const [best] = lines
    .slice(0, HEADER_SEARCH)
    .filter(({ cells }) => !cells.some(containsEmail))
    .sort((a, b) => knownColumns(b) - knownColumns(a));
  return best && knownColumns(best) > 0 ? best : undefined;
}

/**
 * Finds a header in any language by its position above the first email address. It is the topmost
 * line with as many cells as the line just above that row. A line that looks like data, such as a
 * row with a mistyped email address, is not a header.
 */
function headerByPlace(lines: Line[], isGroup: GroupTest): Line | undefined {
  const first = lines.slice(0, HEADER_SEARCH).findIndex(({ cells }) => cells.some(containsEmail));
  if (first < 1) return undefined;
  const isAlike = ({ cells }: Line): boolean =>
    cells.length === lines[first - 1].cells.length && cells.filter(Boolean).length > 1;
  const top = lines.slice(0, first).find(isAlike) ?? lines[first - 1];
  const [{ cells }, below] = [top, lines[first].cells];
  const isValue = (cell: string, index: number): boolean =>
    cell !== '' && (cell.includes('@') || cell === below[index] || isGroup(cell));
  const isHeader =
    cells.filter(Boolean).length > 1 &&
    below.every((cell, index) => !containsEmail(cell) || cells[index]) &&
    !cells.some(isValue) &&
    !cells.some((cell, index) => roleNamed(cell) && roleNamed(below[index] ?? ''));
  return isHeader ? top : undefined;
}

export const headerOf = (lines: Line[], isGroup: GroupTest): Line | undefined =>
  namedHeader(lines) ?? headerByPlace(lines, isGroup);

/**
 * Picks the delimiter that yields the most known headings. Ties go to the one that yields the most
 * rows with an email address, and then to the one that splits the most lines.
 */
export function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    try {
      const lines = linesOf(text, delimiter, HEADER_SEARCH);
      const header = namedHeader(lines);
      const split = lines.filter(({ cells }) => cells.length > 1);
      const withEmails = split.filter(({ cells }) => cells.some(containsEmail));
      return [header ? knownColumns(header) : 0, withEmails.length, split.length].reduce(
        (score, count) => score * (HEADER_SEARCH + 1) + count
      );
    } catch {
      return -1;
    }
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}
