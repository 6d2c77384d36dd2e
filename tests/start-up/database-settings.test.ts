import { CLIENT } from '../support/database';
import { scoped } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

// Without these, a plan can take minutes on MySQL, and each request of a large tenant is compiled
// on PostgreSQL.
const SETTINGS = {
  postgres: [
    `select setting as value from pg_settings where name = 'jit' and source = 'session'`,
    'off',
  ],
  mysql: ['select cast(@@session.optimizer_search_depth as char) as value', '0'],
};

(SETTINGS[CLIENT] ? describe : describe.skip)('Strapi’s connections', () => {
  const app = useSharedApp(scoped);

  it('have the planner’s settings that a tenant’s queries need', async () => {
    const [sql, expected] = SETTINGS[CLIENT];
    const answer = await app.run(async ({ db }, sql) => {
      const result = await db.connection.raw(sql);
      return result.rows ?? result[0];
    }, sql);

    expect(answer).toEqual([{ value: expected }]);
  });
});
