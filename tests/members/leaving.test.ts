import { GROUP } from '../support/fixtures';
import { app, memberUrl, rolesIn } from './members.setup';

describe('leaving', () => {
  it('is open to anyone but the last owner', async () => {
    const { head } = await app.acme();
    const [owner, viewer] = [
      await app.user(head.group, 'owner'),
      await app.user(head.group, 'viewer'),
    ];

    expect((await viewer.delete(memberUrl(viewer))).status).toBe(204);
    expect((await owner.delete(memberUrl(owner))).code).toBe('LAST_OWNER');
    expect((await owner.put(memberUrl(owner), { role: 'manager' })).code).toBe('LAST_OWNER');
    expect((await owner.delete(`users/${owner.id}`)).code).toBe('LAST_OWNER');
    await expect(
      app.documents(GROUP, 'update', { documentId: head.group.documentId, data: { users: [] } })
    ).rejects.toThrow('without an owner');
    expect(await rolesIn(head.group)).toEqual(['member', 'owner']);
  });

  it('leaves one owner when two go at once', async () => {
    for (let round = 0; round < 4; round += 1) {
      const { head, frontend } = await app.acme();
      const [one, other] = [
        await app.user(head.group, 'owner'),
        await app.user(frontend.group, 'owner'),
      ];

      const answers = await Promise.all([
        one.delete(memberUrl(one)),
        other.put(memberUrl(other), { role: 'member' }),
      ]);

      expect(answers.map(({ code }) => code).sort()).toEqual(['LAST_OWNER', undefined]);
    }
  });

  it('forgets the role, as deleting the account does', async () => {
    const { head } = await app.acme();
    const [returning, deleted] = [
      await app.user(head.group, 'manager'),
      await app.user(head.group, 'manager'),
    ];
    const setUsers = (users) =>
      app.documents(GROUP, 'update', { documentId: head.group.documentId, data: { users } });

    await setUsers({ disconnect: [returning.id] });
    await setUsers({ connect: [returning.id] });
    await deleted.delete(`users/${deleted.id}`);

    expect(await rolesIn(head.group)).toEqual(['member', 'member']);
    expect(
      await app.documents('plugin::multi-tenant.member-role', 'count', {
        filters: { userGroup: head.group.documentId },
      })
    ).toBe(0);
  });
});
