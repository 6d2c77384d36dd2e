import { useApp } from '../support/app';
import { scoped } from '../support/schemas';

const withRole = (path, config) => ({
  method: 'GET',
  path,
  handler: (ctx) => void (ctx.body = 'passed'),
  config: { policies: [{ name: 'plugin::multi-tenant.has-role', config }] },
});

const app = useApp({
  ...scoped,
  routes: [
    withRole('/reports', { role: 'manager' }),
    withRole('/teams/:team/report', { role: 'manager', groupParam: 'team' }),
  ],
});

const add = (user, group, role) =>
  app.service('member', 'add', { userGroup: group.documentId, user: user.id, role });

describe('a role', () => {
  it('is required on the app’s routes by has-role', async () => {
    const { organization, globex, head, engineering, frontend, rival } = await app.acme();
    const manager = await app.user(engineering.group, 'manager');
    const statusOf = async (who, path = 'reports') => (await who.get(path)).status;
    const reportOf = ({ group }) => statusOf(manager, `teams/${group.documentId}/report`);

    expect([
      await statusOf(manager),
      await statusOf(head),
      await statusOf(await app.user()),
    ]).toEqual([200, 403, 403]);
    expect([await reportOf(frontend), await reportOf(head), await reportOf(rival)]).toEqual([
      200, 403, 403,
    ]);
    await add(manager, rival.group);
    expect([
      await statusOf(manager),
      await statusOf(manager.in(globex)),
      await statusOf(manager.in(organization)),
    ]).toEqual([403, 403, 200]);
  });
});
