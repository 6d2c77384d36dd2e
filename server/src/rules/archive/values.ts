/** How the values of one attribute type pass between any database's driver and the archive. */
interface Codec {
  toArchive(stored: unknown): unknown;
  /** Undefined for a value that is not of the type. */
  toDatabase(archived: unknown): unknown;
}

const matching =
  (pattern: RegExp) =>
  (value: unknown): string | undefined =>
    typeof value === 'string' && pattern.test(value) ? value : undefined;

const text: Codec = { toArchive: String, toDatabase: matching(/^/) };

const number: Codec = {
  toArchive: Number,
  toDatabase: (value) => (typeof value === 'number' ? value : undefined),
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
};

const instant: Codec = {
  // Gives null for an invalid date, as Strapi does.
  toArchive: (stored) => new Date(stored as string | number | Date).toJSON(),
  toDatabase: (value) =>
    typeof value === 'string' && !Number.isNaN(Date.parse(value)) ? new Date(value) : undefined,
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
  biginteger: { toArchive: String, toDatabase: matching(/^-?\d+$/) },
  boolean: {
    toArchive: (stored) => Number(stored) === 1,
    toDatabase: (value) => (typeof value === 'boolean' ? value : undefined),
  },
  date: {
    toArchive: (stored) =>
      typeof stored === 'string'
        ? stored.slice(0, 10)
        : new Date(Number(stored)).toJSON().slice(0, 10),
    toDatabase: matching(/^\d{4}-\d\d-\d\d$/),
  },
  time: {
    toArchive(stored) {
      const [seconds, fraction = ''] = String(stored).split('.');
      return `${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}`;
    },
    toDatabase: matching(/^\d\d:\d\d:\d\d\.\d{3}$/),
  },
};

/** False for relations, and for passwords, whose hashes are secrets. */
export const isArchivedType = (type: string): boolean => Object.hasOwn(CODECS, type);

export const toArchive = (type: string, stored: unknown): unknown =>
  stored === null ? null : CODECS[type]?.toArchive(stored);

/** Undefined for a value that is not of the type. */
export const toDatabase = (type: string, archived: unknown): unknown =>
  archived === null ? null : CODECS[type]?.toDatabase(archived);
