import { isRecord } from '../../../common/collections';
import type { TypeSchema } from '../../../common/schemas';
import { ADMIN_USER, API_TOKEN, FILE, USER } from '../../../common/uids';

type SchemaOf = (uid: string) => TypeSchema | undefined;

/** Secret attributes that Strapi's schemas do not distinguish from ordinary text and relations. */
const CREDENTIALS: Record<string, string[] | undefined> = {
  [ADMIN_USER]: [
    'resetPasswordToken',
    'resetPasswordTokenExpiresAt',
    'registrationToken',
    'apiTokens',
  ],
  [USER]: ['resetPasswordToken', 'confirmationToken'],
  [API_TOKEN]: ['accessKey', 'encryptedKey'],
  'admin::transfer-token': ['accessKey'],
  'admin::session': ['sessionId', 'childId', 'deviceId'],
};

/** The attributes of a type or component that no tenant may learn anything about. */
export const secretsOf = (schema: TypeSchema | undefined): string[] =>
  schema
    ? Object.keys(schema.attributes).filter(
        (name) =>
          schema.attributes[name].type === 'password' || CREDENTIALS[schema.uid]?.includes(name)
      )
    : [];

/**
 * Validates a query in the form that `db.query` takes, and returns an error message for each fault.
 */
export function queryFaults(schemaOf: SchemaOf, root: string, rootQuery: unknown): string[] {
  const behind = (uid: string, name: string): string | undefined => {
    const attribute = schemaOf(uid)?.attributes[name];
    return attribute?.type === 'media' ? FILE : (attribute?.target ?? attribute?.component);
  };

  const secret = (uid: string, name: string): string[] =>
    secretsOf(schemaOf(uid)).includes(name)
      ? [`"${name}" of ${uid} is secret. Leave it out of "filters", "sort" and "fields".`]
      : [];

  function inTests(uid: string, tests: unknown): string[] {
    if (Array.isArray(tests)) return tests.flatMap((test) => inTests(uid, test));
    return Object.entries(isRecord(tests) ? tests : {}).flatMap(([name, inner]) => {
      const next = name.startsWith('$') ? uid : behind(uid, name);
      return [...secret(uid, name), ...(next ? inTests(next, inner) : [])];
    });
  }

  // Strapi hands any other text to the database, where "password as name" renames a column.
  const inField = (uid: string, name: string): string[] =>
    ['', '*', 'id', 'documentId'].includes(name) || schemaOf(uid)?.attributes[name]
      ? secret(uid, name)
      : [`"${name}" is not a field of ${uid}. Correct it in "fields".`];

  function inQuery(uid: string | undefined, query: unknown): string[] {
    if (!isRecord(query)) return [];
    const { where, orderBy, select, populate, on } = query;
    const fragments = Object.entries(isRecord(on) ? on : {}).flatMap(([type, inner]) =>
      inQuery(type, inner)
    );
    if (!uid) return fragments;
    return [
      ...fragments,
      ...inTests(uid, [where, orderBy]),
      ...[select ?? []].flat().flatMap((name) => inField(uid, String(name ?? ''))),
      ...Object.entries(isRecord(populate) ? populate : {}).flatMap(([name, inner]) =>
        inQuery(behind(uid, name), inner)
      ),
    ];
  }

  return inQuery(root, rootQuery);
}

/**
 * Recognizes the rows with secrets in a response, by a value that was read with them. The key alone
 * is not enough, because an app's own field, or a key in its JSON, may be called "password".
 */
export class SecretRows {
  private readonly secretsByMark = new Map<string, string[]>();

  note(row: Record<string, unknown>, secrets: string[]): void {
    for (const key of ['documentId', ...secrets]) {
      const value = row[key];
      if (typeof value === 'string' && value) this.secretsByMark.set(`${key} ${value}`, secrets);
    }
  }

  /**
   * Returns a copy without the secrets, because Strapi may still use the rows, for example in an
   * event.
   */
  without(value: unknown): unknown {
    if (this.secretsByMark.size === 0) return value;
    if (Array.isArray(value)) return value.map((item) => this.without(item));
    // A date, a buffer or a stream contains no rows, and would not survive the copy.
    if (!isRecord(value) || ![Object.prototype, null].includes(Object.getPrototypeOf(value)))
      return value;
    const entries = Object.entries(value);
    const secrets = entries.flatMap(([key, item]) =>
      typeof item === 'string' ? (this.secretsByMark.get(`${key} ${item}`) ?? []) : []
    );
    return Object.fromEntries(
      entries.flatMap(([key, item]) => (secrets.includes(key) ? [] : [[key, this.without(item)]]))
    );
  }
}
