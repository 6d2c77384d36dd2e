import type { Engine } from './stored-forms';

/** Another database, or a schema in one. */
export interface DatabaseAddress {
  client: Engine;
  /** With its password. For SQLite, the path of the file. */
  url: string;
  /** Only on PostgreSQL. */
  schema?: string;
}

const SCHEMES: Record<string, Engine | undefined> = {
  'postgres:': 'postgres',
  'postgresql:': 'postgres',
  'mysql:': 'mysql',
  'mariadb:': 'mysql',
};

const HIDDEN = '<password>';

/** Hides the passwords of any URLs in a text, also in one that is malformed. */
export const withoutPasswords = (text: string): string =>
  text
    .replace(/(\w:\/\/[^\s:/]*:)[^\n]*@/g, `$1${HIDDEN}@`)
    .replace(/([?&]\w*password=)[^\s&]*/gi, `$1${HIDDEN}`);

function serverAt(url: string): Engine | undefined {
  try {
    const { protocol, pathname, username, password } = new URL(url);
    [username, password, pathname].forEach(decodeURIComponent);
    return /^\/[^/]+$/.test(pathname) ? SCHEMES[protocol] : undefined;
  } catch {
    return undefined;
  }
}

/** Parses a database URL, or returns an error message. The message never contains the URL. */
export function parseDatabaseUrl(url: string, schema?: string): DatabaseAddress | string {
  const [, file] = /^sqlite:(?:\/\/)?(.+)$/.exec(url) ?? [];
  const client = file && file !== ':memory:' ? 'sqlite' : serverAt(url);
  if (!client) {
    return (
      'The database URL must be postgres://…/name, mysql://…/name or sqlite:path. ' +
      'Percent-encode characters such as @, / and # in a password.'
    );
  }
  if (client === 'postgres') {
    return schema === undefined || /^(?!pg_)[a-z_][a-z0-9_]{0,62}$/.test(schema)
      ? { client, url, schema: schema ?? 'public' }
      : 'A schema’s name has up to 63 of a-z, 0-9 and _, and starts with neither a digit nor "pg_".';
  }
  if (schema !== undefined) return 'Only PostgreSQL has schemas. Leave --schema out.';
  return { client, url: file ?? url };
}

/** What Strapi takes as `database.connection`. */
export function connectionTo(
  { client, url, schema }: DatabaseAddress,
  forMysql: object = {}
): Record<string, unknown> {
  if (client === 'sqlite') return { client, connection: { filename: url }, useNullAsDefault: true };
  return {
    client,
    connection: client === 'mysql' ? { ...forMysql, uri: url } : { connectionString: url, schema },
  };
}

/** The variables that the `config/database` of a new Strapi app reads. */
export function variablesFor({ client, url, schema }: DatabaseAddress): Record<string, string> {
  if (client === 'sqlite') return { DATABASE_CLIENT: client, DATABASE_FILENAME: url };
  const { hostname, port, pathname, username, password, href } = new URL(url);
  if (schema)
    return {
      DATABASE_CLIENT: client,
      DATABASE_URL: withoutPasswords(href),
      DATABASE_SCHEMA: schema,
    };
  return {
    DATABASE_CLIENT: client,
    DATABASE_HOST: hostname,
    DATABASE_PORT: port || '3306',
    DATABASE_NAME: decodeURIComponent(pathname.slice(1)),
    DATABASE_USERNAME: decodeURIComponent(username),
    DATABASE_PASSWORD: password && HIDDEN,
  };
}
