import { at, manage } from '../support/screens';
import { acme, app, globex, groups, manager, owner, staff } from './screens.setup';

describe('API tokens', () => {
  it('binds a token, lists it to managers, and unbinds it', async () => {
    const token = await app.token();
    const ids = async (client, path) => (await client.read(path)).map((row) => row.token);
    expect(await ids(staff, manage('tokens'))).toContain(token.id);

    await staff.create(at(acme, 'tokens'), { token: token.id, userGroup: groups.head.documentId });

    expect((await token.get('projects')).status).toBe(200);
    expect(await ids(staff, manage('tokens'))).not.toContain(token.id);
    expect(await ids(owner, at(acme, 'tokens'))).toContain(token.id);
    expect(await ids(manager, at(acme, 'tokens'))).toEqual([]);
    expect((await staff.delete(at(globex, `tokens/${token.id}`))).status).toBe(404);
    await staff.delete(at(acme, `tokens/${token.id}`));
    expect((await token.get('projects')).code).toBe('TOKEN_NOT_BOUND');
  });
});
