import { panel } from '../support/editors';
import { GROUP } from '../support/fixtures';
import { accept, app, INVITATIONS, invite, newEmail, withManager } from './sign-up.setup';

const seatOf = ({ group, id }) => `multi-tenant/user-groups/${group.documentId}/members/${id}`;

const WAYS = {
  'is removed': (member, manager) => manager.delete(seatOf(member)),
  'is demoted': (member, manager) => manager.update(seatOf(member), { role: 'viewer' }),
  leaves: (member) => member.delete(seatOf(member)),
  'loses their group': ({ group }, manager) =>
    manager.delete(`multi-tenant/user-groups/${group.documentId}`),
  'is removed by code': ({ group }) =>
    app.documents(GROUP, 'update', { documentId: group.documentId, data: { users: [] } }),
  'is removed in the Content Manager': async ({ group, id }) =>
    panel(await app.admin({ actions: 'super' })).save(GROUP, group, {
      users: { disconnect: [{ id }] },
    }),
};

it.each(Object.keys(WAYS))('a member who %s needs a new invitation', async (way) => {
  const { manager, frontend, backend, guest, rival } = await withManager();
  const elsewhere = await app.user(rival.group, 'manager');
  const to = ({ group }, data) =>
    manager.create(INVITATIONS, { userGroup: group.documentId, ...data });
  const asManager = { email: frontend.email, role: 'manager' };
  const link = await to(backend, { maxUses: 5, role: 'manager' });
  const older = [await to(frontend, asManager), await to(backend, asManager), link];
  const { data: foreign } = await invite(elsewhere, frontend.email);

  await WAYS[way](frontend, manager);

  expect((await accept(guest, link)).status).toBe(200);
  for (const invitation of older)
    expect((await accept(frontend, invitation)).code).toBe('INVITATION_INVALID');
  expect(await manager.read(INVITATIONS)).toMatchObject([{ maxUses: 5, uses: 1 }]);
  for (const invitation of [
    foreign,
    await to(backend, { maxUses: 1 }),
    await to(manager, asManager),
  ])
    expect((await accept(frontend, invitation)).status).toBe(200);
});

it('does not let a removed member back in through another email address', async () => {
  const { manager, frontend } = await withManager();
  const { data } = await invite(manager, frontend.email, { role: 'manager' });
  const changeTo = (email) => frontend.send('PUT', `users/${frontend.id}`, { body: { email } });

  await changeTo(newEmail());
  await manager.delete(seatOf(frontend));
  await changeTo(frontend.email);

  expect((await accept(frontend, data)).code).toBe('INVITATION_INVALID');
  const again = await manager.create(`${INVITATIONS}/${data.documentId}/resend`);
  expect((await accept(frontend, again)).status).toBe(200);
});
