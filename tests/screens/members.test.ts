import { at } from '../support/screens';
import {
  acme,
  app,
  group,
  groups,
  manager,
  newAddress,
  owner,
  staff,
  users,
} from './screens.setup';

describe('members', () => {
  const rowOf = ({ items }, { email }) => items.find((row) => row.email === email);

  it('lists both kinds, and says whose access is inherited', async () => {
    const distantOwner = await app.user(groups.backend, 'owner');
    const page = await owner.read(group('frontend', '/members'));

    expect(rowOf(page, users.frontend)).toMatchObject({ kind: 'user', access: 'direct' });
    expect(rowOf(page, manager)).toMatchObject({ kind: 'adminUser', role: 'manager' });
    expect(rowOf(page, users.head)).toMatchObject({
      access: 'inherited',
      listedIn: { name: 'Head office' },
    });
    expect(rowOf(page, distantOwner)).toMatchObject({ access: 'owner' });
    expect(rowOf(page, users.backend)).toBeUndefined();
  });

  it('names no group that the caller does not reach', async () => {
    const page = await manager.read(group('frontend', '/members'));
    const { csv } = await manager.read(at(acme, 'members/export'));

    expect(rowOf(page, users.head)).toMatchObject({ access: 'inherited', listedIn: null });
    expect((await manager.get(group('backend', '/members'))).status).toBe(404);
    expect(csv).toContain(`${users.frontend.email},Frontend,member,user`);
    expect(csv).not.toMatch(/Backend|Engineering/);
  });

  it('adds an account at once for staff, and only invites it for a tenant', async () => {
    const stranger = await app.user(groups.rival);
    const admit = (client, email) =>
      client.create(group('backend', '/members'), { email, kind: 'user' });
    const [known, unknown] = [await admit(owner, stranger.email), await admit(owner, newAddress())];

    expect(Object.keys(known)).toEqual(['invitation']);
    expect(Object.keys(known.invitation)).toEqual(Object.keys(unknown.invitation));
    expect(rowOf(await owner.read(group('backend', '/members')), stranger)).toBeUndefined();
    expect((await admit(staff, stranger.email)).member).toMatchObject({ id: stranger.id });
  });

  it('lets no manager grant more than their own role', async () => {
    const seat = group('frontend', `/members/adminUser/${manager.id}`);
    const person = { email: newAddress(), kind: 'user', role: 'owner' };

    expect((await manager.put(seat, { role: 'owner' })).code).toBe('ROLE_TOO_LOW');
    expect((await manager.post(group('frontend', '/members'), person)).code).toBe('ROLE_TOO_LOW');
  });
});
