import { withoutPasswords } from '../../common/database-url';
import type { Progress } from '../../types';

const PROGRESS_INTERVAL_MS = 1000;

/**
 * Redirects everything that Strapi and the app print to stderr. Returns a function that writes to
 * the real stdout.
 */
export function reserveStdout(): (text: string) => Promise<void> {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return (text) => new Promise((resolve) => write(`${text}\n`, () => resolve()));
}

export function progressPrinter(): (progress: Progress) => void {
  let last = { task: '', at: 0 };
  return ({ task, done, total }) => {
    if (task === last.task && Date.now() - last.at < PROGRESS_INTERVAL_MS) return;
    last = { task, at: Date.now() };
    process.stderr.write(`${task}: ${done}${total === undefined ? '' : ` of ${total}`}\n`);
  };
}

/** Columns padded to their widest cell. */
export function table(rows: Array<Array<string | number>>): string {
  const width = (column: number): number =>
    rows.reduce((widest, row) => Math.max(widest, String(row[column] ?? '').length), 0);
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  return rows
    .map((row) =>
      row
        .map((cell, column) => String(cell).padEnd(widths[column]))
        .join('  ')
        .trimEnd()
    )
    .join('\n');
}

/** A heading, and under it a number for each name. */
export const counts = (heading: string, numbers: Record<string, number>): string =>
  Object.keys(numbers).length === 0
    ? `${heading}: nothing.`
    : `${heading}:\n${table(Object.entries(numbers).map(([name, count]) => ['', name, count]))}`;

interface Failure {
  code?: string;
  message: string;
  details: Record<string, unknown>;
}

export function failureOf(error: unknown): Failure {
  const { message = String(error), details } = (error ?? {}) as Partial<Failure>;
  const { code, ...rest } = details ?? {};
  return { code: code as string | undefined, message: withoutPasswords(message), details: rest };
}

/** The message, and a line for each item of the lists that come with it. */
export function describeFailure({ message, details }: Failure): string {
  const items = Object.values(details).filter(Array.isArray).flat() as unknown[];
  const cells = (item: unknown): string[] =>
    typeof item === 'object' && item !== null
      ? Object.values(item).map((cell) => String(cell ?? ''))
      : [String(item)];
  return [message, table(items.map((item) => ['', ...cells(item)]))].join('\n').trimEnd();
}
