import { canMisfit } from './stored-values';
import { FILE, FOLDER, GROUP, ORGANIZATION } from './uids';

// A database can hold what is not of an attribute's type: SQLite anything, PostgreSQL NaN or the
// year 12345. A row carries such values as they were stored, for a database of the same kind.

export const ENGINES = ['sqlite', 'postgres', 'mysql'] as const;

export type Engine = (typeof ENGINES)[number];

/** The key of a row under which an engine's stored forms are, by attribute. */
export const storedFormsKey = <E extends Engine>(engine: E): `$${E}` => `$${engine}`;

/** A stored form passes no check, so nothing that an import itself relies on can have one. */
export const takesStoredForm = (uid: string, type: string): boolean =>
  canMisfit(type) && ![ORGANIZATION, GROUP, FILE, FOLDER].includes(uid);

/** Undefined for what JSON cannot carry, such as a blob. */
export function storedFormOf(engine: Engine, stored: unknown): string | number | undefined {
  if (typeof stored !== 'number') return typeof stored === 'string' ? stored : undefined;
  if (Number.isFinite(stored)) return stored;
  // SQLite has no word for infinity, and no NaN.
  return engine === 'sqlite' ? `${Math.sign(stored)}e999` : String(stored);
}
