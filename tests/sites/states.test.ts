import { names } from '../support/client';
import { ORGANIZATION } from '../support/fixtures';
import { uid } from '../support/schemas';
import { siteOf } from '../support/sites';
import { app, globex, tag, upload } from './public-site.setup';

const setState = ({ documentId }, state) =>
  app.documents(ORGANIZATION, 'update', { documentId, data: { state } });

describe('an organization’s state', () => {
  let site, post, token, admin, staff, platform, invitation;
  const panel = `/content-manager/collection-types/${uid('post')}`;
  beforeAll(async () => {
    site = await siteOf(app, 'initech');
    const cover = await upload(site.owner, 'cover');
    post = await site.owner.create('posts', { name: 'Hello', cover, tags: [tag.documentId] });
    token = await app.token(site.group);
    admin = await app.admin({ group: site.group });
    staff = (await app.admin({ actions: 'super' })).in(site);
    platform = (await app.token()).in(site);
    await app.service('token', 'markPlatformWide', { token: platform.id });
    const invited = await app.user();
    const data = { email: invited.email, userGroup: site.group.documentId };
    invitation = { invited, ...(await site.owner.create('multi-tenant/invitations', data)) };
    post.cover = cover;
  });

  async function everyWrite() {
    const { owner, group } = site;
    return [
      await owner.post('posts', { name: 'New' }),
      await owner.put(`posts/${post.documentId}`, { name: 'New' }),
      await owner.delete(`posts/${post.documentId}`),
      await owner.put('banner', { name: 'New' }),
      await token.post('memos', { name: 'New' }),
      await owner.upload('new'),
      await owner.post('multi-tenant/user-groups', { name: 'New', parent: group.documentId }),
      await owner.put(`multi-tenant/organizations/${site.documentId}`, { name: 'New' }),
      await owner.put(`multi-tenant/organizations/${site.documentId}`, { state: 'active' }),
      await owner.delete(`multi-tenant/invitations/${invitation.documentId}`),
      await invitation.invited.post('multi-tenant/invitations/accept', { token: invitation.token }),
      await admin.send('POST', panel, { body: { name: 'New' } }),
    ].map(({ status, code }) => `${status} ${code}`);
  }

  async function expectPlatformGetsIn() {
    expect(names((await staff.get(panel)).body.results)).toContain('Hello');
    expect((await staff.send('POST', panel, { body: { name: 'Notice' } })).status).toBe(201);
    expect((await platform.post('memos', { name: 'Notice' })).status).toBe(201);
    expect(names(await platform.read('posts'))).toEqual(['Hello']);
  }

  it('is read-only in maintenance, from the next request', async () => {
    await setState(site, 'maintenance');
    const answers = await everyWrite();
    expect(answers).toEqual(answers.map(() => '503 ORGANIZATION_IN_MAINTENANCE'));
    expect((await site.owner.delete(`upload/files/${post.cover}`)).status).toBe(503);
    const mutation = 'mutation { createMemo(data: { name: "New" }) { name } }';
    expect((await site.owner.graphql(mutation)).code).toBe('ORGANIZATION_IN_MAINTENANCE');
    await site.owner.put(`tags/${tag.documentId}`, { posts: [] });

    for (const reader of [site.owner, token, app.visitor.in(site)]) {
      const posts = await reader.read('posts', { populate: 'tags' });
      expect(posts).toMatchObject([{ name: 'Hello', tags: [{ name: 'News' }] }]);
    }
    expect((await globex.owner.post('memos', { name: 'Unaffected' })).status).toBe(201);
    await expectPlatformGetsIn();
  });

  it('is closed to members, tokens and visitors when inactive', async () => {
    await setState(site, 'inactive');
    const answers = await everyWrite();
    expect(answers).toEqual(answers.map(() => '403 ORGANIZATION_INACTIVE'));

    for (const reader of [site.owner, token, app.visitor.in(site), globex.owner.in(site)]) {
      expect((await reader.get('posts')).code).toBe('ORGANIZATION_INACTIVE');
      expect((await reader.get('multi-tenant/current')).code).toBe('ORGANIZATION_INACTIVE');
      expect((await reader.graphql('{ posts { name } }')).code).toBe('ORGANIZATION_INACTIVE');
      expect((await reader.read('tags', { populate: 'posts' }))[0].posts).toEqual([]);
      expect((await reader.get(`upload/files/${post.cover}`)).status).toBeGreaterThan(400);
    }
    expect((await admin.get(panel)).body.results ?? []).toEqual([]);
    await expectPlatformGetsIn();
    expect((await platform.read('multi-tenant/current')).state).toBe('inactive');
  });

  it('leaves a member their other organization', async () => {
    await setState(site, 'inactive');
    const both = await app.user(globex.group);
    await app.service('member', 'add', { userGroup: site.group.documentId, user: both.id });
    expect(names(await both.read('posts'))).toEqual(['Rival']);
  });

  it('opens again from the next request', async () => {
    await setState(site, 'active');
    expect((await site.owner.post('memos', { name: 'Back' })).status).toBe(201);
    expect(names(await app.visitor.in(site).read('posts'))).toEqual(['Hello']);
  });
});
