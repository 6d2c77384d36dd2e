import { allModels, internals } from '../../host/host';
import { dialect, from, run, selectRows } from '../sql';
import type { Column } from '../table-rows';

/** A column that contains the id of another row. */
interface Reference {
  attribute: string;
  column: string;
  target?: string;
  /** The column with the target's type, in a polymorphic relation. */
  typeColumn?: string;
}

const STORED_AS: Record<string, string> = { increments: 'integer', password: 'text' };

/**
 * `uid` is that of a content type, a component or a model without a schema, or a link table's name.
 */
const attributesOf = (uid: string): Array<[string, any]> =>
  Object.entries(internals().db.metadata.get(uid).attributes);

export const hasModel = (uid: string): boolean => internals().db.metadata.has(uid);

export const referencesOf = (uid: string): Reference[] =>
  attributesOf(uid).flatMap(
    ([attribute, { owner, target, joinColumn, morphColumn }]): Reference[] => {
      if (owner && morphColumn)
        return [
          { attribute, column: morphColumn.idColumn.name, typeColumn: morphColumn.typeColumn.name },
        ];
      // i18n's `localizations` is a join on the document's id, and stores nothing.
      return owner && joinColumn && joinColumn.referencedColumn === 'id'
        ? [{ attribute, column: joinColumn.name, target }]
        : [];
    }
  );

export const columnsOf = (uid: string): Column[] => [
  ...attributesOf(uid)
    .filter(([, { type }]) => type !== 'relation')
    .map(([name, { type, columnName }]) => ({
      column: columnName ?? name,
      type: STORED_AS[type] ?? type,
    })),
  ...referencesOf(uid).flatMap(({ column, typeColumn }) => [
    { column, type: 'integer' },
    ...(typeColumn ? [{ column: typeColumn, type: 'string' }] : []),
  ]),
];

/** The tables that Strapi keeps in step with the schemas. */
export const modelTables = (): string[] =>
  [...internals().db.metadata.values()].map(({ tableName }: any) => tableName);

/**
 * The models that code registered without a schema. Leaves out link tables, whose uid is their
 * name.
 */
export const bareModels = (): string[] =>
  [...internals().db.metadata.values()]
    .filter(({ uid, tableName }: any) => uid !== tableName && !allModels().includes(uid))
    .map(({ uid }: any) => uid);

export const columnsIn = async (table: string): Promise<string[]> =>
  Object.keys(await run<object>(from(table).columnInfo() as any));

const CATALOGUE = {
  postgres: 'select tablename as name from pg_tables where schemaname = current_schema()',
  mysql: `select table_name as name from information_schema.tables where table_schema = database() and table_type = 'BASE TABLE'`,
  sqlite: `select name from sqlite_master where type = 'table' and name not like 'sqlite%'`,
};

/**
 * Queries the catalogue, because Strapi's schema inspector would need a second connection during a
 * transaction.
 */
export const appTables = async (): Promise<string[]> =>
  (await selectRows<{ name: string }>(CATALOGUE[dialect()], [])).map(({ name }) => name).sort();
