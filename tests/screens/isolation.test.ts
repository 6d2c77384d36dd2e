import { manage } from '../support/screens';
import { app, groups, owner, staff } from './screens.setup';

describe('isolation', () => {
  it('says how each type is isolated', async () => {
    const types = await staff.read(manage('isolation/types'));

    expect(Object.fromEntries(types.map((type) => [type.name, type]))).toMatchObject({
      project: { status: 'scoped', paths: ['userGroup'] },
      remark: { status: 'scoped', paths: ['note.workspace.userGroup'] },
      tariff: { status: 'platform', paths: [] },
      label: { status: 'open', paths: [] },
      File: { status: 'scoped', sharing: [] },
      User: { status: 'accounts' },
    });
  });

  it('reports the audit’s findings', async () => {
    expect((await staff.read(manage('isolation/audit'))).notices).toContainEqual(
      expect.objectContaining({ code: 'TYPE_NOT_DECLARED', contentType: 'api::tariff.tariff' })
    );
  });

  it('explains which groups an account reaches', async () => {
    const reachOf = (kind, { id }, search = '') =>
      staff.read(manage('isolation/reach'), { kind, id, search });
    const user = await app.user(groups.engineering, 'viewer');
    const frontend = groups.frontend.documentId;
    await app.service('member', 'add', { userGroup: frontend, user: user.id, role: 'manager' });

    expect((await reachOf('user', user, 'end')).groups.items).toMatchObject([
      { name: 'Frontend', role: 'manager', access: 'direct' },
      { name: 'Backend', role: 'viewer', access: 'inherited', listedIn: 'Engineering' },
    ]);
    expect((await reachOf('user', user, 'Head')).groups.total).toBe(0);
    expect((await reachOf('adminUser', owner, 'Backend')).groups.items).toMatchObject([
      { role: 'owner', access: 'owner', listedIn: 'Head office' },
    ]);
    expect((await reachOf('adminUser', staff)).platform).toBe(true);
  });
});
