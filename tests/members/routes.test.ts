import { GROUP } from '../support/fixtures';
import { app, groupUrl, memberUrl, rolesIn } from './members.setup';

describe('the member routes', () => {
  it('list a group’s members to those who reach it', async () => {
    const { head, frontend, backend, rival } = await app.acme();
    const url = `${groupUrl(frontend.group)}/members`;

    const { id, documentId, email, username } = frontend;
    expect(await head.read(url)).toMatchObject([{ id, username }]);
    expect(await (await app.user(head.group, 'manager')).read(url)).toEqual([
      { id, documentId, email, username, kind: 'user', role: 'member' },
    ]);
    expect([
      (await backend.get(url)).status,
      (await rival.get(url)).status,
      (await app.visitor.get(url)).status,
    ]).toEqual([404, 404, 403]);
  });

  it('let a manager grant and take roles up to their own', async () => {
    const { head, engineering, frontend, backend, rival } = await app.acme();
    const [manager, owner] = [
      await app.user(engineering.group, 'manager'),
      await app.user(frontend.group, 'owner'),
    ];

    expect((await manager.update(memberUrl(frontend), { role: 'manager' })).role).toBe('manager');
    for (const refused of [
      await manager.put(memberUrl(manager), { role: 'owner' }),
      await manager.put(memberUrl(owner), { role: 'viewer' }),
      await manager.delete(memberUrl(owner)),
      await manager.delete(groupUrl(frontend.group)),
      await engineering.put(memberUrl(backend), { role: 'viewer' }),
      await engineering.delete(memberUrl(backend)),
    ]) {
      expect(refused.code).toBe('ROLE_TOO_LOW');
    }
    for (const url of [memberUrl(head), memberUrl(rival), memberUrl(rival, frontend.group)]) {
      expect((await manager.put(url, { role: 'viewer' })).status).toBe(404);
    }
    for (const data of [{ role: 'king' }, {}, 'x'])
      expect((await manager.put(memberUrl(backend), data)).code).toBe('INVALID_INPUT');
    expect((await manager.delete(memberUrl(backend))).status).toBe(204);
    expect([await rolesIn(frontend.group), await rolesIn(backend.group)]).toEqual([
      ['manager', 'owner'],
      [],
    ]);
  });

  it('are the only way for a tenant to change who belongs', async () => {
    const { head, frontend, backend, rival } = await app.acme();
    const owner = await app.user(head.group, 'owner');
    const [admin, stranger] = [await app.admin({ group: backend.group }), await app.admin()];

    for (const data of [
      { users: { connect: [head.id] } },
      { users: [backend.id] },
      { users: [] },
    ]) {
      expect((await owner.put(groupUrl(frontend.group), data)).code).toBe('INVITATION_REQUIRED');
    }
    expect(
      (await owner.post('multi-tenant/user-groups', { parent: head.group.id, users: [backend.id] }))
        .code
    ).toBe('INVITATION_REQUIRED');
    // Another organization’s account is refused as a missing one is.
    expect((await owner.put(groupUrl(frontend.group), { users: [rival.id] })).status).toBe(400);
    const addByCode = ({ id }) =>
      owner.attempt(
        (strapi, uid, id, adminUsers) =>
          strapi.db.query(uid).update({ where: { id }, data: { adminUsers } }),
        GROUP,
        head.group.id,
        [id]
      );
    expect((await addByCode(admin)).code).toBe('INVITATION_REQUIRED');
    expect((await addByCode(stranger)).code).toBe('LINK_NOT_FOUND');
    expect(await rolesIn(frontend.group)).toEqual(['member']);
  });
});
