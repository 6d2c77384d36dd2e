import { POLICY_NAME } from './policies';
import { Session } from './session';

// PostgreSQL refuses to drop or retype a column or table that a policy refers to. Migrations and
// Strapi's schema sync know nothing of the policies, and other instances keep serving while they
// run. So a policy that blocks a statement is dropped and created again within that statement's
// transaction.

interface Lifted {
  drop: string;
  create: string;
  /**
   * Creates a policy that denies everything, for when `create` refers to something that was
   * dropped. It stays until start-up ends.
   */
  close: string;
}

const DESCRIBE = `
  select format('drop policy %I on %s', polname, polrelid::regclass) as drop,
    head || coalesce(' using (' || pg_get_expr(polqual, polrelid) || ')', '')
      || coalesce(' with check (' || pg_get_expr(polwithcheck, polrelid) || ')', '') as create,
    head || case polcmd when 'a' then ' with check (false)' else ' using (false)' end as close
  from pg_policy join pg_class c on c.oid = polrelid,
    format('create policy %I on %s as restrictive for %s to %s', polname, polrelid::regclass,
      case polcmd when 'r' then 'select' when 'a' then 'insert' when 'w' then 'update' else 'delete' end,
      polroles[1]::regrole) as head
  where polname = any($1) and c.relnamespace = (select oid from pg_namespace where nspname = current_schema())`;

/**
 * Finds the blocking policies by their names alone, because the server's messages may be
 * translated.
 */
const blockingPoliciesIn = (error: any): string[] =>
  String(error?.detail ?? '').match(new RegExp(POLICY_NAME, 'g')) ?? [];

/**
 * Runs `work` in a savepoint. An error for which `undoes` is false aborts the transaction as usual.
 */
async function attempt<R>(
  session: Session,
  work: () => Promise<R>,
  undoes: (error: unknown) => boolean
): Promise<{ result: R } | { error: unknown }> {
  await session.send('savepoint tenancy_policies');
  try {
    const result = await work();
    if (session.state === 'transaction') await session.send('release tenancy_policies');
    return { result };
  } catch (error) {
    if (!undoes(error)) throw error;
    await session.send('rollback to tenancy_policies; release tenancy_policies');
    return { error };
  }
}

async function restore(session: Session, { create, close }: Lifted): Promise<void> {
  const succeeds = async (sql: string): Promise<boolean> =>
    'result' in
    (await attempt(
      session,
      () => session.send(sql),
      () => true
    ));
  if (!(await succeeds(create))) await succeeds(close);
}

async function withinTransaction(session: Session, send: () => Promise<unknown>): Promise<unknown> {
  const lifted: Lifted[] = [];
  for (;;) {
    const outcome = await attempt(session, send, (error) => blockingPoliciesIn(error).length > 0);
    if ('result' in outcome) {
      for (const policy of lifted) await restore(session, policy);
      return outcome.result;
    }
    const { rows } = await session.send(DESCRIBE, [blockingPoliciesIn(outcome.error)]);
    // The policy is another schema's. Failing again aborts the transaction, as the caller expects.
    if (rows.length === 0) return send();
    for (const { drop } of rows) await session.send(drop);
    lifted.push(...rows);
  }
}

/** A false alarm only costs a savepoint. */
export const mayChangeTable = (sql: string): boolean => /\b(alter|drop)\s+table\b/i.test(sql);

/** Sends a statement that changes tables, as if the plugin's policies were not in its way. */
export async function sendPastPolicies(
  session: Session,
  send: () => Promise<unknown>
): Promise<unknown> {
  if (session.state !== 'idle') return withinTransaction(session, send);
  try {
    return await send();
  } catch (error) {
    if (blockingPoliciesIn(error).length === 0 || session.state !== 'idle') throw error;
    await session.send('begin');
    return withinTransaction(session, send).finally(() => session.endTransaction('commit'));
  }
}
