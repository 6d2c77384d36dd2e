import { Webhook } from 'standardwebhooks';

import { panel, revoke } from '../support/editors';
import { FILE, ORGANIZATION } from '../support/fixtures';
import { relation, text, uid, userGroup } from '../support/schemas';
import { at, MANAGE, READ } from '../support/screens';
import { useSharedApp } from '../support/shared-app';
import { addWebhook, allowAddresses, deliveriesOf, newSite, until, useReceivers } from './support';

const app = useSharedApp({
  types: {
    post: {
      tenancy: { scoped: true },
      attributes: {
        name: text,
        body: { type: 'text' },
        margin: { ...text, private: true },
        pin: { type: 'password' },
        userGroup,
        invoice: relation('oneToOne', 'invoice'),
        reviewer: relation('manyToOne', 'plugin::users-permissions.user'),
      },
    },
    invoice: { tenancy: { scoped: true }, attributes: { name: text, userGroup } },
  },
  denied: [`${uid('invoice')}.`],
});
const receive = useReceivers();

beforeAll(() => allowAddresses(app, '127.0.0.1'));

async function listening(events) {
  const [site, receiver] = [await newSite(app), await receive()];
  return { ...site, site, receiver, webhook: await addWebhook(site.owner, receiver, events) };
}

const create = (type, { group }, data) =>
  app.documents(uid(type), 'create', { data: { ...data, userGroup: group.documentId } });

/** The events that were queued before a last one, which shows that the queue has caught up. */
async function queuedBefore({ owner, webhook, receiver }) {
  await owner.create('posts', { name: 'Last' });
  await until(() => receiver.requests.some(({ data }) => data.entry?.name === 'Last'));
  return (await deliveriesOf(owner, webhook)).slice(1).map(({ event }) => event);
}

describe('an organization’s webhook', () => {
  it('hears of an entry that moves to another organization as a deletion and a creation', async () => {
    const events = ['entry.create', 'entry.update', 'entry.delete'];
    const [from, to] = [await listening(events), await listening(events)];
    const { documentId } = await create('post', from, { name: 'Leaving' });
    await from.receiver.got(1);
    const move = ({ documentId: userGroup }) =>
      app.documents(uid('post'), 'update', { documentId, data: { name: 'Moved', userGroup } });

    await move(await app.group('Team', { parent: from.group }));
    await from.receiver.got(2);
    await move(to.group);

    expect(await queuedBefore(from)).toEqual(['entry.delete', 'entry.update', 'entry.create']);
    expect((await queuedBefore(to)).sort()).toEqual(['entry.create', 'entry.update']);
    expect(from.receiver.requests.find(({ type }) => type === 'entry.delete').data).toEqual({
      model: 'post',
      uid: uid('post'),
      entry: { documentId },
      organization: expect.objectContaining({ slug: from.site.slug }),
    });
  });

  it('hears nothing if one transaction moves an entry away and back', async () => {
    const events = ['entry.create', 'entry.delete'];
    const [own, other] = [await listening(events), await listening(events)];
    const { documentId } = await create('post', own, { name: 'Staying' });

    await app.run(
      (strapi, documentId, groups) =>
        strapi.db.transaction(async () => {
          for (const userGroup of groups)
            await strapi.documents('api::post.post').update({ documentId, data: { userGroup } });
        }),
      documentId,
      [other.group.documentId, own.group.documentId]
    );

    expect([await queuedBefore(own), await queuedBefore(other)]).toEqual([['entry.create'], []]);
  });

  it('gets the entries of all its groups, signed, and without private attributes', async () => {
    const { site, owner, group, webhook, receiver } = await listening();
    const member = await app.user(await app.group('Team', { parent: group }));
    await member.create('posts', { name: 'Zoë’s 🎉', margin: 'forty', pin: 'open-sesame' });
    const [{ body, headers }] = await receiver.got(1);

    const sent = new Webhook(webhook.secret).verify(body, headers);
    const [delivery] = await deliveriesOf(owner, webhook);
    expect(sent).toMatchObject({
      type: 'entry.create',
      timestamp: delivery.createdAt,
      data: { uid: uid('post'), entry: { name: 'Zoë’s 🎉' }, organization: { slug: site.slug } },
    });
    expect(headers['webhook-id']).toBe(delivery.documentId);
    expect(body).not.toMatch(/forty|"pin"|createdBy/);
  });

  it('gets neither another organization’s events, nor those it did not choose', async () => {
    const [own, other] = [await listening(), await listening()];
    await other.owner.create('posts', { name: 'Theirs' });
    await own.owner.upload('notes.txt');

    expect(await queuedBefore(own)).toEqual([]);
    expect(await other.receiver.got(1)).toMatchObject([{ data: { entry: { name: 'Theirs' } } }]);
  });

  it('gets no account from outside the organization', async () => {
    const { site, owner, receiver } = await listening();
    await create('post', site, { reviewer: (await newSite(app)).owner.id });
    await create('post', site, { reviewer: owner.id });

    const reviewers = (await receiver.got(2)).map(({ data }) => data.entry.reviewer?.email);
    expect(reviewers).toEqual([undefined, owner.email]);
  });

  it('gets deletions, files and invitations, but no invitation’s token', async () => {
    const events = ['entry.delete', 'media.create', 'multi-tenant.invitation.create'];
    const { owner, group, receiver } = await listening(events);
    await owner.delete(`posts/${(await owner.create('posts', { name: 'Old' })).documentId}`);
    await receiver.got(1);
    await owner.upload('notes.txt');
    await receiver.got(2);
    const invited = { email: 'ada@example.test', userGroup: group.documentId };
    const { token } = await app.service('invitation', 'create', invited);

    const requests = await receiver.got(3);
    expect(requests.map(({ data }) => data)).toMatchObject([
      { entry: { name: 'Old' } },
      { media: { name: 'notes.txt' } },
      { invitation: { email: invited.email } },
    ]);
    expect(requests[2].body).not.toContain(token);
  });

  it('gets nothing for writes that are rolled back', async () => {
    const own = await listening(['entry.create', 'media.update', 'multi-tenant.domain.add']);
    const [file] = (await own.owner.upload('notes.txt')).body;
    const write = (fails) =>
      own.owner.attempt(
        (strapi, id, fails) =>
          strapi.db.transaction(async () => {
            await strapi.documents('api::post.post').create({ data: { name: 'Maybe' } });
            await strapi.plugin('multi-tenant').service('domain').add({ hostname: 'maybe.test' });
            await strapi.plugin('upload').service('upload').updateFileInfo(id, { name: 'Maybe' });
            if (fails) throw new Error('Undone');
          }),
        file.id,
        fails
      );

    await write(true);
    expect(await queuedBefore(own)).toEqual([]);
    expect(await app.documents(FILE, 'count', { filters: { name: 'Maybe' } })).toBe(0);
    await write(false);
    await own.receiver.got(4);
  });

  it('gets nothing for a file that a job changes just before it rolls back', async () => {
    const own = await listening(['entry.create', 'media.update']);
    const [file] = (await own.owner.upload('notes.txt')).body;
    const job = app.run(
      (strapi, id) =>
        strapi.db.transaction(async () => {
          await strapi.plugin('upload').service('upload').updateFileInfo(id, { name: 'Maybe' });
          throw new Error('Undone');
        }),
      file.id
    );

    await expect(job).rejects.toThrow('Undone');
    expect(await queuedBefore(own)).toEqual([]);
  });

  it('gets nothing while the organization is inactive', async () => {
    const own = await listening(['entry.create', 'multi-tenant.domain.add']);
    const awake = await listening();
    const setState = (state) =>
      app.documents(ORGANIZATION, 'update', { documentId: own.documentId, data: { state } });
    await setState('inactive');
    await create('post', own, { name: 'Unheard' });
    await app.service('domain', 'add', { organization: own.documentId, hostname: 'quiet.test' });
    await queuedBefore(awake);
    await setState('active');

    expect(await queuedBefore(own)).toEqual([]);
  });

  it('gets only the documentId of a very large entry', async () => {
    const { owner, receiver } = await listening();
    const { documentId } = await owner.create('posts', { body: 'a'.repeat(300_000) });

    expect((await receiver.got(1))[0].data.entry).toEqual({ documentId });
  });
});

describe('a type that Strapi’s permissions keep from the owner', () => {
  async function billed(site, receiver) {
    const { documentId } = await create('invoice', site, { name: 'Overdue' });
    await create('post', site, { name: 'Linked', invoice: documentId });
    const [invoice, post] = (await receiver.got(2)).splice(0).map(({ data }) => data.entry);
    return [invoice.name, post.invoice?.name, post.name];
  }

  it('is left out of a webhook that they add through the content API', async () => {
    const { site, receiver } = await listening();

    expect(await billed(site, receiver)).toEqual([undefined, undefined, 'Linked']);
  });

  it('stays out when staff save their webhook', async () => {
    const { site, webhook, receiver } = await listening();
    await app.service('webhook', 'update', { webhook: webhook.documentId, url: webhook.url });

    expect(await billed(site, receiver)).toEqual([undefined, undefined, 'Linked']);
  });

  it('is left out once they save a webhook in the panel, also of earlier deliveries', async () => {
    const [site, receiver] = [await newSite(app), await receive()];
    const values = { name: 'Books', url: receiver.url, events: ['entry.create'] };
    const editor = panel(
      await app.admin({ group: site.group, role: 'owner', actions: [READ, MANAGE] })
    );
    const webhook = await editor.create(at(site, 'webhooks'), values);
    const path = at(site, `webhooks/${webhook.documentId}`);
    expect(await billed(site, receiver)).toEqual(['Overdue', 'Overdue', 'Linked']);
    const [, earlier] = await deliveriesOf(site.owner, webhook);

    await revoke(app, editor, { subject: uid('invoice') });
    await editor.update(path, { url: `${receiver.url}/mine` });
    await editor.create(`${path}/deliveries/${earlier.documentId}/resend`);

    expect((await receiver.got(1)).pop().body).not.toContain('Overdue');
    expect(await billed(site, receiver)).toEqual([undefined, undefined, 'Linked']);
  });
});
