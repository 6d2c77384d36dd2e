import { app, DRAFT, tenant, url } from '../sharing/sharing.setup';
import { names } from '../support/client';
import { uniqueName } from '../support/fixtures';

const only = (type, ...actions) => ({ types: [`api::${type}.${type}`], actions });

async function narrowed(organization, group, permissions, base) {
  const input = {
    organization: organization.documentId,
    name: uniqueName('Role'),
    role: base,
    permissions,
  };
  const [user, role] = [await app.user(), await app.service('role', 'create', input)];
  await app.service('member', 'add', {
    userGroup: group.documentId,
    user: user.id,
    customRole: role.documentId,
  });
  return user;
}

it('inherits only the types that it reads, whatever its holder is in another tree', async () => {
  const { organization, head, frontend } = await app.acme();
  await head.create('memos', { name: 'Above' });
  const without = await narrowed(organization, frontend.group, [only('post', 'read')]);
  const withMemos = await narrowed(organization, frontend.group, [only('memo', 'read')]);
  const apart = await app.group('Apart', { organization });
  await app.service('member', 'add', { userGroup: apart.documentId, user: without.id });

  expect([names(await without.read('memos')), names(await withMemos.read('memos'))]).toEqual([
    [],
    ['Above'],
  ]);
});

it('reads a library’s entries only of the types that it reads', async () => {
  const [library, acme] = [await tenant('Library', { library: true }), await tenant('Acme')];
  await library.owner.create('themes', { name: 'Dark' });
  const read = async (type) =>
    names(await (await narrowed(acme, acme.group, [only(type, 'read')])).read('themes'));

  expect([await read('post'), await read('theme')]).toEqual([[], ['Dark']]);
});

it.each(['member', 'viewer'])('leaves a %s what any visitor may read and submit', async (base) => {
  const acme = await tenant('Acme');
  await acme.owner.create('posts', { name: 'Live' });
  await acme.owner.create('posts', { name: 'Draft' }, DRAFT);
  const who = (await narrowed(acme, acme.group, [only('memo', 'read')], base)).in(acme);

  const sent = await who.create('messages', { name: 'Hello' });

  expect([names(await who.read('posts')), await who.read('posts', DRAFT)]).toEqual([['Live'], []]);
  expect([sent.name, await who.read('messages', DRAFT)]).toEqual(['Hello', []]);
  expect([
    await acme.owner.read('messages'),
    names(await acme.owner.read('messages', DRAFT)),
  ]).toEqual([[], ['Hello']]);
});

it('refuses a translator’s change of a shared value, and takes the unchanged one', async () => {
  const acme = await tenant('Acme');
  const page = await acme.owner.create('pages', { name: 'Hello', price: '1' });
  const who = await narrowed(acme, acme.group, [
    { actions: ['read'] },
    { actions: ['create', 'update'], locales: ['fr'] },
  ]);
  const save = (price) =>
    who.put(url('pages', page), { name: 'Salut', price }, { ...DRAFT, locale: 'fr' });

  expect([(await save('2')).status, (await save('1')).status, (await save(null)).status]).toEqual([
    403, 200, 403,
  ]);
  expect((await acme.owner.read(url('pages', page), DRAFT)).price).toBe('1');
});
