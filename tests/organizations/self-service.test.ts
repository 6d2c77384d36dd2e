import { app, ORGANIZATIONS, signUp } from '../invitations/sign-up.setup';
import { names } from '../support/client';
import { ORGANIZATION } from '../support/fixtures';

describe('self-service', () => {
  it('makes the caller the owner of a seeded organization', async () => {
    const [owner, other] = [await signUp(), await signUp()];

    expect((await owner.read('multi-tenant/me')).organizations).toMatchObject([
      { slug: owner.organization.slug, role: 'owner' },
    ]);
    expect([names(await owner.read('pages')), names(await other.read('pages'))]).toEqual([
      ['Welcome'],
      ['Welcome'],
    ]);
  });

  it('creates nothing when any part fails', async () => {
    await expect(app.service('organization', 'provision', { name: 'Doomed' })).rejects.toThrow(
      'The seed failed'
    );
    await expect(
      app.service('organization', 'provision', { name: 'Doomed too', owner: 999_999 })
    ).rejects.toThrow('no account');

    expect(
      await app.documents(ORGANIZATION, 'count', { filters: { name: { $startsWith: 'Doomed' } } })
    ).toBe(0);
  });

  it('takes nothing but a name, a slug and settings, from a signed-in user', async () => {
    const { frontend, rival } = await app.acme();

    for (const data of [
      {},
      { name: ' ' },
      { name: 'x', state: 'active' },
      { name: 'x', userGroups: [rival.group.id] },
      { name: 'x', owner: rival.id },
    ]) {
      expect((await frontend.post(ORGANIZATIONS, data)).code).toBe('INVALID_INPUT');
    }
    expect((await app.visitor.post(ORGANIZATIONS, { name: 'x' })).status).toBe(403);
    expect(
      (await (await app.token(frontend.group, 'owner')).post(ORGANIZATIONS, { name: 'x' })).code
    ).toBe('PLATFORM_ONLY');
  });
});
