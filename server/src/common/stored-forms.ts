import { canMisfit } from './stored-values';
import { FILE, FOLDER, GROUP, ORGANIZATION } from './uids';

// A database can contain values that do not fit the attribute's type: SQLite accepts anything, and
// PostgreSQL accepts NaN or the year 12345. An archived row keeps such a value in its stored form,
// for an import into a database of the same kind.

export const ENGINES = ['sqlite', 'postgres', 'mysql'] as const;

export type Engine = (typeof ENGINES)[number];

/** The key, such as `$sqlite`, under which an archived row keeps its stored forms by attribute. */
export const storedFormsKey = <E extends Engine>(engine: E): `$${E}` => `$${engine}`;

/** Stored forms are not validated, so the types that an import relies on cannot have them. */
export const takesStoredForm = (uid: string, type: string): boolean =>
  canMisfit(type) && ![ORGANIZATION, GROUP, FILE, FOLDER].includes(uid);

/** Undefined for what JSON cannot carry, such as a blob. */
export function storedFormOf(engine: Engine, stored: unknown): string | number | undefined {
  if (typeof stored !== 'number') return typeof stored === 'string' ? stored : undefined;
  if (Number.isFinite(stored)) return stored;
  // SQLite has no word for infinity, and no NaN.
  return engine === 'sqlite' ? `${Math.sign(stored)}e999` : String(stored);
}
