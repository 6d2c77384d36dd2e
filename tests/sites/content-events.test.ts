import { once } from 'node:events';
import { createServer } from 'node:http';

import { alsoIn, app, site } from './production-site.setup';

describe('content events', () => {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push(JSON.parse(Buffer.concat(await request.toArray()).toString()));
    response.end();
    server.emit('received');
  });
  const eventsOf = async ({ documentId }, count) => {
    const own = () => received.filter((one) => (one.entry ?? one.media).documentId === documentId);
    while (own().length < count) await once(server, 'received');
    return own();
  };
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const events = ['create', 'update', 'delete', 'publish', 'unpublish'].map((a) => `entry.${a}`);
    events.push('media.create', 'media.delete');
    const url = `http://127.0.0.1:${server.address().port}`;
    const webhook = { id: '1', url, headers: {}, events, isEnabled: true };
    await app.run((strapi, webhook) => strapi.get('webhookRunner').add(webhook), webhook);
  });
  afterAll(() => void server.close().closeAllConnections());

  it.each(['a member', 'a member of two', 'the platform'])(
    'name the organization to a webhook when %s writes',
    async (who) => {
      const { owner, group, slug, documentId } = await site();
      if (who === 'a member of two') await alsoIn(owner, (await site()).group);
      const writer = who === 'the platform' ? app : owner;
      const act = (action, params) =>
        writer.run(
          (strapi, action, params) => strapi.documents('api::post.post')[action](params),
          action,
          params
        );
      const post = await act('create', { data: { userGroup: group.documentId } });
      const actions = ['create', 'update', 'publish', 'unpublish', 'delete'];
      for (const [done, action] of actions.slice(1).entries()) {
        await eventsOf(post, done + 1);
        await act(action, { documentId: post.documentId, data: { name: 'Edited' } });
      }

      const organization = { documentId, slug, cacheTag: `organization:${documentId}` };
      expect(await eventsOf(post, actions.length)).toMatchObject(
        actions.map((action) => ({ event: `entry.${action}`, organization }))
      );
    }
  );

  it('name it for a file, and not for a shared entry', async () => {
    const { owner, slug } = await site();
    const [file] = (await owner.upload('picture')).body;
    const staff = await app.admin({ actions: 'super' });
    expect((await staff.delete(`/upload/files/${file.id}`)).status).toBe(200);
    const organization = { slug };
    expect(await eventsOf(file, 2)).toMatchObject([{ organization }, { organization }]);

    const [shared] = await eventsOf(await owner.create('tags', {}), 1);
    expect(shared).not.toHaveProperty('organization');
  });
});
