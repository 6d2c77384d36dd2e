import { once } from 'node:events';
import { createServer } from 'node:http';

import { accept, app, invite, signUp } from '../invitations/sign-up.setup';

describe('events', () => {
  it('reach a webhook after each change, without the token', async () => {
    const expected = [
      'organization.create',
      'member.add',
      'invitation.create',
      'member.add',
      'invitation.accept',
      'member.update',
      'member.remove',
    ];
    const received = [];
    let allReceived;
    const done = new Promise((resolve) => (allReceived = resolve));
    const receiver = createServer(async (request, response) => {
      received.push(JSON.parse(Buffer.concat(await request.toArray())));
      response.end();
      if (received.length === expected.length) allReceived();
    });
    await once(receiver.listen(0, '127.0.0.1'), 'listening');
    const events = expected.map((name) => `multi-tenant.${name}`);
    const webhook = {
      name: 'all',
      url: `http://127.0.0.1:${receiver.address().port}`,
      headers: {},
      events: [...new Set(events)],
    };
    await app.run(async (strapi, webhook) => {
      const stored = await strapi.get('webhookStore').createWebhook(webhook);
      strapi.get('webhookRunner').add(stored);
      await strapi
        .plugin('multi-tenant')
        .service('webhook')
        .markPlatformWide({ webhook: stored.id });
    }, webhook);

    await app.service('organization', 'provision', { name: 'Doomed' }).catch(() => undefined);
    const [owner, guest] = [await signUp(), await app.user()];
    const { data: invitation } = await invite(owner, guest.email);
    await accept(guest, invitation);
    const url = `multi-tenant/user-groups/${owner.group.documentId}/members/${guest.id}`;
    await owner.update(url, { role: 'viewer' });
    await owner.delete(url);
    await done;
    receiver.close();
    receiver.closeAllConnections();

    expect(received.map(({ event }) => event).sort()).toEqual(events.sort());
    expect(new Set(received.map(({ organization }) => organization.slug))).toEqual(
      new Set([owner.organization.slug])
    );
    expect(JSON.stringify(received)).not.toMatch(new RegExp(`${invitation.token}|token`, 'i'));
  });
});
