import { normalizeEmail } from '../../../common/email';
import { addressIn, holdsAddress } from './addresses';
import { type Field, fieldNamed, FIELDS, namesJob, namesOtherAddress, roleNamed } from './words';

export interface Column {
  /** Empty in a file without a header. */
  heading: string;
  /** Of its first rows, empty ones too. */
  cells: string[];
}

export interface Mapping {
  /** What each column is read as. */
  fields: Array<Field | null>;
  /** The fields whose column the user has to choose or confirm. */
  doubts: Field[];
}

/** Whether a cell names a group that the file could be about. */
export type GroupTest = (cell: string) => boolean;

interface Finding {
  column?: Column;
  isDoubtful?: boolean;
}

function shareOf({ cells }: Column, test: (cell: string) => boolean): number {
  const filled = cells.filter(Boolean);
  return filled.length === 0 ? 0 : filled.filter(test).length / filled.length;
}

const named = (columns: Column[], field: Field): Column[] =>
  columns.filter(({ heading }) => fieldNamed(heading) === field);

const addressAt = ({ cells }: Column, row: number): string => normalizeEmail(addressIn(cells[row]));

/** Whether `other` has an address in some row that `column` does not have there. */
const addsTo = (column: Column, other: Column): boolean =>
  other.cells.some(
    (cell, row) => holdsAddress(cell) && addressAt(other, row) !== addressAt(column, row)
  );

/** Inviting the wrong people cannot be taken back, so only a known heading without a rival is certain. */
function emailColumn(columns: Column[]): Finding {
  const holding = columns.filter((column) => shareOf(column, holdsAddress) > 0);
  const possible = holding.filter(({ heading }) => !namesOtherAddress(heading));
  const byName = named(columns, 'email');
  const filled = byName.filter((column) => holding.length === 0 || holding.includes(column));
  const candidates = byName.length > 0 ? filled : possible;
  const [column] = candidates;
  if (!column || candidates.some((other) => addsTo(column, other))) return { isDoubtful: true };
  const isGuessed = byName.length === 0 && column.heading !== '';
  return { column, isDoubtful: isGuessed || possible.some((other) => addsTo(column, other)) };
}

/** A column that only its cells point to is a proposal. One that they half point to is a question. */
function columnFor(field: Field, columns: Column[], fits?: (column: Column) => number): Finding {
  const byName = named(columns, field);
  if (byName.length > 0) return byName.length === 1 ? { column: byName[0] } : { isDoubtful: true };
  const likely = columns.filter((column) => !fieldNamed(column.heading) && fits?.(column));
  const certain = likely.filter((column) => fits?.(column) === 1);
  return { column: certain.length === 1 ? certain[0] : undefined, isDoubtful: likely.length > 0 };
}

/** Finds the columns by their headings and by what they hold. */
export function mappingOf(columns: Column[], isGroup: GroupTest): Mapping {
  const email = emailColumn(columns);
  const hasHeader = columns.some(({ heading }) => heading);
  if (!hasHeader && email.column === columns[0])
    return { fields: columns.map((_, index) => FIELDS[index] ?? null), doubts: [] };

  const others = columns.filter((column) => column !== email.column);
  const role = columnFor('role', others, (column) =>
    namesJob(column.heading) ? 0 : shareOf(column, (cell) => roleNamed(cell) !== undefined)
  );
  const group = columnFor(
    'group',
    others.filter((column) => column !== role.column),
    (column) => shareOf(column, isGroup)
  );
  const found: Record<Field, Finding> = { email, group, role, kind: columnFor('kind', others) };
  return {
    fields: columns.map((column) => FIELDS.find((field) => found[field].column === column) ?? null),
    doubts: FIELDS.filter((field) => found[field].isDoubtful),
  };
}
