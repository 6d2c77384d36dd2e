import { createHash } from 'node:crypto';

import { execute, selectRows } from '../sql';
import { atomically } from '../transactions';
import type { Wall } from './marks';
import { identifier } from './session';

/** "It exists already", which another database's start can cause, since roles belong to the server. */
const DUPLICATE_CODES = ['42710', '23505'];

/** One for each account, so that it never leads an account to another's tables. */
function defaultRoleFor(account: string): string {
  const hash = createHash('sha1').update(account).digest('hex').slice(0, 12);
  return `tenancy_${/^[a-z0-9_]{1,55}$/.test(account) ? account : hash}`;
}

const canBecome = (role: string): Promise<boolean> =>
  atomically(() => execute(`set local role ${identifier(role)}`)).then(
    () => true,
    () => false
  );

async function assertHarmless(role: string, account: string): Promise<boolean> {
  const [found] = await selectRows<{ powerful: boolean }>(
    `select rolcanlogin or rolsuper or rolbypassrls or pg_has_role(oid, ?, 'usage') as powerful from pg_roles where rolname = ?`,
    [account, role]
  );
  if (!found?.powerful) return found !== undefined;
  throw new Error(
    `The option "rowSecurity" cannot use the role "${role}", which can log in, bypasses row security, or has the rights of "${account}". ` +
      'Name a role that does not exist yet in "rowSecurity: { role }".'
  );
}

async function ensureRole(role: string, account: string, login: string): Promise<void> {
  const exists = await assertHarmless(role, account);
  if (exists && (await canBecome(role))) return;
  const statements = [
    ...(exists ? [] : [`create role ${identifier(role)} nologin`]),
    `grant ${identifier(role)} to ${identifier(login)}`,
  ];
  for (const [index, sql] of statements.entries()) {
    await execute(sql).catch((cause: any) => {
      if (DUPLICATE_CODES.includes(cause?.code)) return;
      const left = statements.slice(index).map((one) => `  ${one};\n`);
      throw new Error(
        `The option "rowSecurity" needs the role "${role}", which the account "${login}" could not set up. ` +
          `Have an administrator of the database run this, and start again:\n\n${left.join('')}`,
        { cause }
      );
    });
  }
}

/** Not TRUNCATE, which row security does not hold for. */
const RIGHTS = { table: ['select', 'insert', 'update', 'delete'], sequence: ['usage', 'select'] };

/** The role gets the app's schema and no other, which may hold another app. */
async function grantSchema(role: string, schema: string): Promise<void> {
  const [to, within] = [`to ${identifier(role)}`, identifier(schema)];
  const statements = [`grant usage on schema ${within} ${to}`];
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

/** Creates the wall's role if it can, and gives it the app's tables. */
export async function prepareRole(named?: string): Promise<Pick<Wall, 'role' | 'account'>> {
  const [{ account, login, schema }] = await selectRows<Record<string, string>>(
    'select current_user as account, session_user as login, current_schema() as schema',
    []
  );
  const role = named ?? defaultRoleFor(account);
  await ensureRole(role, account, login);
  await grantSchema(role, schema);
  return { role, account };
}
