import { accept, app, inbox, INVITATIONS, withManager } from './sign-up.setup';

const link = (who, data) => who.post(INVITATIONS, { userGroup: who.group.documentId, ...data });

describe('a join link', () => {
  it('admits as many accounts as it has uses, also when they come at once', async () => {
    const { manager } = await withManager();
    const mails = inbox.length;
    const { data } = await link(manager, { maxUses: 3, role: 'contributor' });
    const guests = [];
    for (let count = 0; count < 5; count++) guests.push(await app.user());

    expect((await accept(guests[0], data)).data.role).toBe('contributor');
    expect(await manager.read(INVITATIONS)).toMatchObject([{ email: '', maxUses: 3, uses: 1 }]);
    const answers = await Promise.all(guests.slice(1).map((guest) => accept(guest, data)));

    expect(answers.map(({ code = 'joined' }) => code).sort()).toEqual([
      'INVITATION_INVALID',
      'INVITATION_INVALID',
      'joined',
      'joined',
    ]);
    expect([await manager.read(INVITATIONS), inbox.length]).toEqual([[], mails]);
  });

  it('neither raises a member’s role nor spends a use on them', async () => {
    const { manager, guest } = await withManager();
    const viewer = await app.user(manager.group, 'viewer');
    const { data } = await link(manager, { maxUses: 1 });

    expect((await accept(viewer, data)).data.role).toBe('viewer');
    expect((await accept(guest, data)).data.role).toBe('member');
  });

  it('stands beside other links, and ends when it expires, is revoked or its sender leaves', async () => {
    const { manager, guest } = await withManager();
    const [expired, revoked, orphaned] = [
      (await link(manager, { maxUses: 5, expiresInDays: 1e-9 })).data,
      (await link(manager, { maxUses: 5 })).data,
      (await link(manager, { maxUses: 5 })).data,
    ];
    await manager.delete(`${INVITATIONS}/${revoked.documentId}`);

    expect((await accept(guest, expired)).code).toBe('INVITATION_EXPIRED');
    expect((await accept(guest, revoked)).code).toBe('INVITATION_INVALID');
    expect((await accept(app.visitor, orphaned)).code).toBe('SIGN_IN_REQUIRED');
    expect((await accept(await app.user(), orphaned)).status).toBe(200);
    await app.service('member', 'remove', {
      userGroup: manager.group.documentId,
      user: manager.id,
    });
    expect((await accept(guest, orphaned)).code).toBe('INVITATION_INVALID');
  });

  it('keeps its expiry when it is renewed', async () => {
    const { manager } = await withManager();
    const { data } = await link(manager, { maxUses: 1, expiresInDays: 0.5 });

    expect((await manager.create(`${INVITATIONS}/${data.documentId}/resend`)).expiresAt).toBe(
      data.expiresAt
    );
  });

  it('takes a manager of its group, and sound numbers', async () => {
    const { manager, frontend, rival, head } = await withManager();
    const owner = await app.user(head.group, 'owner');
    const userGroup = manager.group.documentId;

    expect((await link(frontend, { maxUses: 1 })).code).toBe('ROLE_TOO_LOW');
    expect((await link(rival, { maxUses: 1, userGroup })).code).toBe('NOT_FOUND');
    for (const data of [
      { maxUses: 0 },
      { maxUses: 1.5 },
      { maxUses: null },
      { maxUses: 1, email: 'a@example.test' },
      { maxUses: 1, role: 'owner' },
      { maxUses: 1, expiresInDays: 91 },
    ])
      expect([data, (await link(owner, data)).code]).toEqual([data, 'INVALID_INPUT']);
  });
});
