import { parse } from 'csv-parse/sync';

import { holdsAddress } from './addresses';
import type { GroupTest } from './columns';
import { unguardFormulas } from './formulas';
import { MAX_FILE_COLUMNS } from './limits';
import { fieldNamed, roleNamed } from './words';

export interface Line {
  line: number;
  cells: string[];
}

const DELIMITERS = [',', ';', '\t', '|'];

/** How far down the header may be, below titles and notes. */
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

/** Of the lines that name an email column, the one that names the most, so that a title loses. */
function namedHeader(lines: Line[]): Line | undefined {
  const [best] = lines
    .slice(0, HEADER_SEARCH)
    .filter(({ cells }) => !cells.some(holdsAddress))
    .sort((a, b) => knownColumns(b) - knownColumns(a));
  return best && knownColumns(best) > 0 ? best : undefined;
}

/** In any language: the first line of its width above the first address, unless it is a row with a bad one. */
function headerByPlace(lines: Line[], isGroup: GroupTest): Line | undefined {
  const first = lines.slice(0, HEADER_SEARCH).findIndex(({ cells }) => cells.some(holdsAddress));
  if (first < 1) return undefined;
  const isAlike = ({ cells }: Line): boolean =>
    cells.length === lines[first - 1].cells.length && cells.filter(Boolean).length > 1;
  const top = lines.slice(0, first).find(isAlike) ?? lines[first - 1];
  const [{ cells }, below] = [top, lines[first].cells];
  const isValue = (cell: string, index: number): boolean =>
    cell !== '' && (cell.includes('@') || cell === below[index] || isGroup(cell));
  const isHeader =
    cells.filter(Boolean).length > 1 &&
    below.every((cell, index) => !holdsAddress(cell) || cells[index]) &&
    !cells.some(isValue) &&
    !cells.some((cell, index) => roleNamed(cell) && roleNamed(below[index] ?? ''));
  return isHeader ? top : undefined;
}

export const headerOf = (lines: Line[], isGroup: GroupTest): Line | undefined =>
  namedHeader(lines) ?? headerByPlace(lines, isGroup);

/** The one that reveals the most of a header, then the most addresses, then splits the most lines. */
export function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    try {
      const lines = linesOf(text, delimiter, HEADER_SEARCH);
      const header = namedHeader(lines);
      const split = lines.filter(({ cells }) => cells.length > 1);
      const addressed = split.filter(({ cells }) => cells.some(holdsAddress));
      return [header ? knownColumns(header) : 0, addressed.length, split.length].reduce(
        (score, count) => score * (HEADER_SEARCH + 1) + count
      );
    } catch {
      return -1;
    }
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}
