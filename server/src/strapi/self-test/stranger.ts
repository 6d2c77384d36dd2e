import { GROUP, MEMBER_ROLE } from '../../common/uids';
import { tableOf } from '../database/sql';
import { internals } from '../host/host';
import { SCOPE_MARK } from '../patches/query-conditions';

export type RunAsStranger = <R>(fn: () => Promise<R>) => Promise<R>;

/** Inserts a row, tries to read it as a stranger, and rolls back. Returns what went wrong. */
export function readAsStranger(asStranger: RunAsStranger): Promise<string[]> {
  const { db } = internals();
  return db.transaction(async ({ trx, rollback }: any) => {
    // Plain SQL keeps the app's write hooks and required fields away from this row.
    await trx(tableOf(MEMBER_ROLE)).insert({ document_id: 'self-test' });
    const faults: string[] = [];
    const where = { documentId: 'self-test' };
    if (await asStranger(() => db.query(MEMBER_ROLE).findOne({ where })))
      faults.push('a hidden row was read');

    const statements: string[] = [];
    trx.on('query', ({ sql }: any) => statements.push(sql));
    await asStranger(() =>
      db.query(GROUP).findMany({ where: { id: 0, organization: { name: '' } } })
    );
    // Both the groups and the joined organizations need a condition.
    const marks = statements.map((sql) => sql.split(SCOPE_MARK).length - 1);
    if (!marks.includes(2)) faults.push('a join was not restricted');

    await rollback();
    return faults;
  });
}
