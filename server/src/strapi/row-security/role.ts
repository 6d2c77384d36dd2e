import { createHash } from 'node:crypto';

import { ORGANIZATION } from '../../common/uids';
import { execute, selectRows, tableOf } from '../database/sql';
import { atomically } from '../database/transactions';
import { identifier, type Roles } from './state';

type Place = Record<'account' | 'login' | 'owner' | 'schema', string>;

/**
 * "Already exists". An app in another database can cause this, because roles belong to the server.
 */
const DUPLICATE_CODES = ['42710', '23505'];

/**
 * A role name that is specific to one app's tables. It is derived from the tables' owner and not
 * from the connected account. Otherwise a command run under another account would move the policies
 * away from the role that the running app uses.
 */
function defaultRoleFor(owner: string, schema: string): string {
  const name = schema === 'public' ? owner : `${owner}_in_${schema}`;
  const hash = createHash('sha1').update(name).digest('hex').slice(0, 12);
  return `tenancy_${/^[a-z0-9_]{1,55}$/.test(name) ? name : hash}`;
}

const forAdministrator = (role: string, statements: string[], cause?: unknown): Error =>
  new Error(
    `The option "rowSecurity" needs the role "${role}", which the app's account could not set up. ` +
      `Have an administrator run this in the app's database, and start again:\n\n${statements.map((sql) => `  ${sql};\n`).join('')}`,
    { cause }
  );

const canBecome = (role: string): Promise<boolean> =>
  atomically(() => execute(`set local role ${identifier(role)}`)).then(
    () => true,
    () => false
  );

/** Throws if the role can log in or bypass the policies. Returns whether the role exists. */
async function assertHarmless(role: string, owner: string): Promise<boolean> {
  const [found] = await selectRows<{ powerful: boolean }>(
    `select rolcanlogin or rolsuper or rolbypassrls or pg_has_role(oid, ?, 'usage') as powerful from pg_roles where rolname = ?`,
    [owner, role]
  );
  if (!found?.powerful) return found !== undefined;
  throw new Error(
    `The option "rowSecurity" cannot use the role "${role}", which can log in, bypasses row security, or has the rights of "${owner}". ` +
      'Name a role that does not exist yet in "rowSecurity: { role }".'
  );
}

async function ensureRole(role: string, { owner, login, schema }: Place): Promise<void> {
  const exists = await assertHarmless(role, owner);
  const usage = `grant usage on schema ${identifier(schema)} to ${identifier(role)}`;
  const statements = [
    ...(exists ? [] : [`create role ${identifier(role)} nologin`]),
    ...(exists && (await canBecome(role))
      ? []
      : [`grant ${identifier(role)} to ${identifier(login)}`]),
    usage,
  ];
  for (const [index, sql] of statements.entries()) {
    await execute(sql).catch((cause: any) => {
      if (!DUPLICATE_CODES.includes(cause?.code))
        throw forAdministrator(role, statements.slice(index), cause);
    });
  }
  // If the account does not own the schema, that grant does nothing and raises no error.
  const [{ usable }] = await selectRows<{ usable: boolean }>(
    `select has_schema_privilege(?, ?, 'usage') as usable`,
    [role, schema]
  );
  if (!usable) throw forAdministrator(role, [usage]);
}

/** TRUNCATE is left out, because policies do not apply to it. */
const RIGHTS = { table: ['select', 'insert', 'update', 'delete'], sequence: ['usage', 'select'] };

/**
 * Grants the role access to the app's schema only, because another schema may contain another app.
 */
async function grantSchema(role: string, schema: string): Promise<void> {
  const [to, within] = [`to ${identifier(role)}`, identifier(schema)];
  const statements: string[] = [];
  for (const [kind, rights] of Object.entries(RIGHTS)) {
    const has = (who: string, suffix = ''): string =>
      rights
        .map((right) => `has_${kind}_privilege(${who}c.oid, '${right}${suffix}')`)
        .join(' and ');
    const lacking = await selectRows<{ name: string }>(
      `select c.oid::regclass::text as name from pg_class c join pg_namespace n on n.oid = relnamespace
      where case when nspname = :schema and relkind::text = any(:kinds)
        then ${has('', ' with grant option')} and not (${has(':role, ')}) end`,
      { schema, role, kinds: kind === 'table' ? ['r', 'p', 'v', 'm', 'f'] : ['S'] }
    );
    statements.push(
      ...lacking.map(({ name }) => `grant ${rights.join()} on ${kind} ${name} ${to}`),
      `alter default privileges in schema ${within} grant ${rights.join()} on ${kind}s ${to}`
    );
  }
  await execute(statements.join('; '));
}

/** Creates the role that the policies apply to, if it can, and gives it the app's tables. */
export async function prepareRole(named?: string): Promise<Roles> {
  const [place] = await selectRows<Place>(
    `select current_user as account, session_user as login, current_schema() as schema,
      pg_get_userbyid(relowner) as owner from pg_class where oid = to_regclass(?)`,
    [identifier(tableOf(ORGANIZATION))]
  );
  if (!place) {
    throw new Error(
      `The option "rowSecurity" does not find the app's tables on the connection's search path. A pooler loses the one ` +
        'that Strapi sets, so give it to the account: alter role <account> set search_path to <schema>;'
    );
  }
  const role = named ?? defaultRoleFor(place.owner, place.schema);
  await ensureRole(role, place);
  await grantSchema(role, place.schema);
  return { role, account: place.account };
}
