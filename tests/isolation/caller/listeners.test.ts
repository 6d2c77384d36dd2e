import { setTimeout as sleep } from 'node:timers/promises';

import { app } from '../documents.setup';

/** Adds a listener in a request of `who`, as a live feed does, and gives a way to read what it heard. */
async function feedOf(who, event?) {
  const key = await who.run((strapi, event) => {
    const heard = [];
    const note = (name, payload) => heard.push([name, payload]);
    const stop = event
      ? strapi.eventHub.on(event, (payload) => note(event, payload))
      : strapi.eventHub.subscribe(note);
    return (globalThis.feeds ??= []).push({ heard, stop }) - 1;
  }, event);
  return () => app.run((_, key) => globalThis.feeds[key].heard, key);
}

/** Events follow the answer. A listener that is added last hears one last. */
async function afterEvent(event, cause) {
  await app.run((strapi, event) => {
    globalThis.arrived = false;
    const stop = strapi.eventHub.subscribe((name) => {
      if (name !== event) return;
      globalThis.arrived = true;
      setImmediate(stop);
    });
  }, event);
  const result = await cause();
  while (!(await app.run(() => globalThis.arrived))) await sleep(20);
  return result;
}

const entryNames = (heard) => heard.map(([, { entry }]) => entry.name);

afterEach(() => app.run(() => globalThis.feeds.splice(0).forEach(({ stop }) => stop())));

describe('a listener that a request adds to the event hub', () => {
  it('hears the entries that its caller reads, and no others', async () => {
    const { frontend, backend, engineering, rival } = await app.acme();
    const feeds = [];
    for (const who of [frontend, engineering, rival, app.visitor])
      feeds.push(await feedOf(who, 'entry.create'));

    for (const [name, who] of Object.entries({ frontend, backend, rival }))
      await afterEvent('entry.create', () => who.create('projects', { name }));

    expect((await Promise.all(feeds.map((feed) => feed()))).map(entryNames)).toEqual([
      ['frontend'],
      ['frontend', 'backend'],
      ['rival'],
      [],
    ]);
  });

  it('hears a shared entry without the other tenant’s entries in it', async () => {
    const { frontend, engineering, rival } = await app.acme();
    const { documentId } = await afterEvent('entry.create', () =>
      frontend.create('projects', { name: 'secret' })
    );
    const feeds = [await feedOf(engineering), await feedOf(rival)];

    await afterEvent('entry.create', () =>
      frontend.create('tags', { name: 'tag', projects: [documentId] })
    );

    const tagIn = async (feed) =>
      (await feed()).find(([, { entry }]) => entry.name === 'tag')[1].entry;
    expect((await tagIn(feeds[0])).projects).toMatchObject([{ name: 'secret' }]);
    expect((await tagIn(feeds[1])).projects).toEqual([]);
  });

  it('hears of members only as their manager', async () => {
    const { frontend, engineering, rival } = await app.acme();
    const event = 'multi-tenant.member.add';
    const callers = [
      await app.user(engineering.group, 'manager'),
      frontend,
      await app.user(rival.group, 'owner'),
    ];
    const feeds = [];
    for (const who of callers) feeds.push(await feedOf(who, event));

    await afterEvent(event, () => app.user(frontend.group));

    expect(await Promise.all(feeds.map(async (feed) => (await feed()).length))).toEqual([1, 0, 0]);
  });

  it('hears the app’s own events from its organization and from the platform', async () => {
    const { frontend, backend, rival } = await app.acme();
    const feed = await feedOf(frontend, 'chat');

    for (const [text, who] of Object.entries({ backend, rival, app }))
      await who.run((strapi, text) => strapi.eventHub.emit('chat', text), text);

    expect((await feed()).map(([, text]) => text)).toEqual(['backend', 'app']);
  });

  it('stops hearing when its caller is removed', async () => {
    const { frontend, engineering } = await app.acme();
    const feed = await feedOf(engineering, 'entry.create');

    await afterEvent('entry.create', () => frontend.create('projects', { name: 'before' }));
    await app.service('member', 'remove', {
      userGroup: engineering.group.documentId,
      user: engineering.id,
    });
    await afterEvent('entry.create', () => frontend.create('projects', { name: 'after' }));

    expect(entryNames(await feed())).toEqual(['before']);
  });
});

it('gives a lifecycle subscriber that a request adds only the rows that its caller reads', async () => {
  const { frontend, engineering, rival } = await app.acme();
  await engineering.run((strapi) => {
    const heard = [];
    const stop = strapi.db.lifecycles.subscribe({
      models: ['api::project.project'],
      beforeCreate: ({ params }) => void heard.push(`before ${params.data.name}`),
      afterCreate: ({ result }) => void heard.push(result.name),
    });
    (globalThis.feeds ??= []).push({ heard, stop });
  });

  for (const [name, who] of Object.entries({ rival, frontend }))
    await who.create('projects', { name });

  expect(await app.run(() => globalThis.feeds[0].heard)).toEqual(['frontend']);
});
