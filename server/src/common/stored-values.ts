/** How the values of one attribute type pass between any database's driver and the archive. */
interface Codec {
  toArchive(stored: unknown): unknown;
  /** Undefined for a value that is not of the type. */
  toDatabase(archived: unknown): unknown;
  /** Whether the stored value can be archived without loss. Text always can. */
  fits?(stored: unknown): boolean;
}

const matching =
  (pattern: RegExp) =>
  (value: unknown): string | undefined =>
    typeof value === 'string' && pattern.test(value) ? value : undefined;

const isLike =
  (pattern: RegExp) =>
  (value: unknown): boolean =>
    matching(pattern)(value) !== undefined;

const DATE = /^\d{4}-\d\d-\d\d$/;
const DIGITS = /^-?\d+$/;
/** How SQLite prints a whole number that it keeps as a float. Version 0.1.0 archived that. */
const PRINTED_FLOAT = /^-?(\d\.\d+e\+\d+|Inf)$/;

const text: Codec = { toArchive: String, toDatabase: matching(/^/) };

const number: Codec = {
  toArchive: Number,
  toDatabase: (value) => (Number.isFinite(value) ? value : undefined),
  fits: Number.isFinite,
};

/** Past 64 bits SQLite keeps a float, and the other databases refuse. */
function asFloat(digits: string): number | string {
  const float = Number(digits.replace('Inf', 'Infinity'));
  // MySQL's driver would write an infinite number into the statement as a bare word.
  return Number.isFinite(float) ? float : `${Math.sign(float)}e999`;
}

const biginteger: Codec = {
  toArchive: (stored) => String(Number.isInteger(stored) ? BigInt(stored as number) : stored),
  toDatabase(value) {
    const digits = matching(DIGITS)(value);
    if (digits && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits)) return digits;
    const beyond = digits ?? matching(PRINTED_FLOAT)(value);
    return beyond && asFloat(beyond);
  },
  fits: (stored) => Number.isInteger(stored) || isLike(DIGITS)(stored),
};

const json: Codec = {
  toArchive(stored) {
    if (typeof stored !== 'string') return stored;
    try {
      return JSON.parse(stored);
    } catch {
      // SQLite takes any text here, and Strapi gives it back as a string.
      return stored;
    }
  },
  toDatabase: (value) => JSON.stringify(value),
  fits(stored) {
    if (typeof stored !== 'string') return typeof stored === 'object';
    try {
      const parsed: unknown = JSON.parse(stored);
      return typeof parsed === 'number' ? String(parsed) === stored : parsed !== null;
    } catch {
      return false;
    }
  },
};

const instant: Codec = {
  // Gives null for an invalid date, as Strapi does.
  toArchive: (stored) => new Date(stored as string | number | Date).toJSON(),
  toDatabase: (value) =>
    typeof value === 'string' && !Number.isNaN(Date.parse(value)) ? new Date(value) : undefined,
  fits: (stored) => instant.toArchive(stored) !== null,
};

const CODECS: Record<string, Codec | undefined> = {
  string: text,
  text,
  richtext: text,
  email: text,
  uid: text,
  enumeration: text,
  integer: number,
  float: number,
  decimal: number,
  json,
  blocks: json,
  datetime: instant,
  timestamp: instant,
  biginteger,
  boolean: {
    toArchive: (stored) => Number(stored) === 1,
    toDatabase: (value) => (typeof value === 'boolean' ? value : undefined),
    fits: (stored) => /^(true|false|0|1)$/.test(String(stored)),
  },
  date: {
    toArchive: (stored) =>
      typeof stored === 'string'
        ? stored.slice(0, 10)
        : (new Date(Number(stored)).toJSON()?.slice(0, 10) ?? null),
    toDatabase: matching(DATE),
    fits: isLike(DATE),
  },
  time: {
    toArchive(stored) {
      const [seconds, fraction = ''] = String(stored).split('.');
      return `${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}`;
    },
    toDatabase: matching(/^\d\d:\d\d:\d\d\.\d{3}$/),
    fits: isLike(/^\d\d:\d\d:\d\d(\.\d{1,3})?$/),
  },
};

/** False for relations, and for passwords, whose hashes are secrets. */
export const isArchivedType = (type: string): boolean => Object.hasOwn(CODECS, type);

export const canMisfit = (type: string): boolean => CODECS[type]?.fits !== undefined;

/** Whether `toArchive` would lose or change something of this value. */
export const isMisfit = (type: string, stored: unknown): boolean =>
  stored !== null && CODECS[type]?.fits?.(stored) === false;

export const toArchive = (type: string, stored: unknown): unknown =>
  stored === null ? null : CODECS[type]?.toArchive(stored);

/** Undefined for a value that is not of the type. */
export const toDatabase = (type: string, archived: unknown): unknown =>
  archived === null ? null : CODECS[type]?.toDatabase(archived);
