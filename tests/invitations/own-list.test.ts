import { accept, app, inbox, INVITATIONS, invite, newEmail, withManager } from './sign-up.setup';

const MINE = 'multi-tenant/me/invitations';

const decline = (who, { documentId }) => who.send('POST', `${INVITATIONS}/${documentId}/decline`);
const acceptById = (who, { documentId }) =>
  who.post(`${INVITATIONS}/accept`, { invitation: documentId });

async function register(email) {
  const body = { username: email, email, password: 'a-long-password' };
  const { jwt } = (await app.visitor.send('POST', 'auth/local/register', { body })).body;
  return app.visitor.with({ Authorization: `Bearer ${jwt}` });
}

describe('an invitee', () => {
  it('lists their own invitations, without tokens, and declines one', async () => {
    const { manager, guest, rival, organization } = await withManager();
    const { data } = await invite(manager, guest.email, { role: 'viewer' });
    await manager.post(INVITATIONS, { userGroup: manager.group.documentId, maxUses: 2 });
    const listed = await guest.in('elsewhere').read(MINE);

    expect(listed).toMatchObject([{ role: 'viewer', organization: { name: organization.name } }]);
    expect(JSON.stringify(listed)).not.toMatch(/token|hash/i);
    expect(await rival.read(MINE)).toEqual([]);
    expect((await app.visitor.get(MINE)).code).toBe('SIGN_IN_REQUIRED');
    for (const other of [rival, manager]) expect((await decline(other, data)).status).toBe(404);
    expect((await decline(guest, data)).status).toBe(204);
    expect((await accept(guest, data)).code).toBe('INVITATION_INVALID');
  });

  it('accepts from the list only with a proved address', async () => {
    const { manager, guest, rival } = await withManager();
    const email = newEmail();
    const [proved, typed] = [
      (await invite(manager, guest.email)).data,
      (await invite(manager, email)).data,
    ];
    const newcomer = await register(email);

    expect(await newcomer.read(MINE)).toEqual([]);
    expect((await decline(newcomer, typed)).status).toBe(404);
    expect((await acceptById(newcomer, typed)).code).toBe('INVITATION_INVALID');
    expect((await acceptById(rival, proved)).code).toBe('INVITATION_INVALID');
    expect((await acceptById(guest, proved)).status).toBe(200);
    expect((await accept(newcomer, typed)).status).toBe(200);
  });

  it('sees them after confirming their address, and not because confirmation was switched on later', async () => {
    const { manager } = await withManager();
    const [early, late] = [newEmail(), newEmail()];
    for (const email of [early, late]) await invite(manager, email);
    const squatter = await register(early);
    const requireConfirmation = (on) =>
      app.run(async (strapi, on) => {
        const store = strapi.store({ type: 'plugin', name: 'users-permissions', key: 'advanced' });
        await store.set({ value: { ...(await store.get()), email_confirmation: on } });
      }, on);

    await requireConfirmation(true);
    await register(late);
    const [link] = JSON.stringify(inbox.at(-1)).match(/auth\/email-confirmation\?confirmation=\w+/);
    await fetch(`${app.url}/api/${link}`, { redirect: 'manual' });
    const body = { identifier: late, password: 'a-long-password' };
    const { jwt } = (await app.visitor.send('POST', 'auth/local', { body })).body;
    const confirmed = app.visitor.with({ Authorization: `Bearer ${jwt}` });
    const lists = [await squatter.read(MINE), await confirmed.read(MINE)];
    await requireConfirmation(false);

    expect(lists).toMatchObject([[], [{ email: late }]]);
  });

  it('sees and declines nothing for an address that they changed to', async () => {
    const { manager, rival } = await withManager();
    const { data } = await invite(manager, newEmail());

    expect(
      (await rival.send('PUT', `users/${rival.id}`, { body: { email: data.email } })).status
    ).toBe(200);

    expect(await rival.read(MINE)).toEqual([]);
    expect((await decline(rival, data)).status).toBe(404);
    expect(await manager.read(INVITATIONS)).toHaveLength(1);
  });
});

describe('an invitation', () => {
  it('says that it replaces an earlier one', async () => {
    const { manager, guest } = await withManager();

    expect((await invite(manager, guest.email)).data.replaced).toBe(false);
    expect((await invite(manager, guest.email)).data.replaced).toBe(true);
  });

  it('ends when staff add that person to its group, and outlasts a link with a lower role', async () => {
    const { manager, guest, frontend } = await withManager();
    const userGroup = manager.group.documentId;
    await invite(manager, guest.email, { role: 'manager' });
    await invite(manager, guest.email, { userGroup: frontend.group.documentId });

    await accept(
      guest,
      await manager.create(INVITATIONS, { userGroup, maxUses: 1, role: 'viewer' })
    );
    expect(await guest.read(MINE)).toHaveLength(2);
    await app.service('member', 'add', { userGroup: frontend.group.documentId, user: guest.id });
    expect(await manager.read(INVITATIONS)).toMatchObject([{ role: 'manager' }]);
  });
});
