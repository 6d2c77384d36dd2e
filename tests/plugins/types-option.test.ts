import { useApp } from '../support/app';
import { names } from '../support/client';
import { editorsOf } from '../support/editors';
import { localPlugin } from '../support/local-plugin';
import { relation, text, uid } from '../support/schemas';

const MENU = 'plugin::menus.menu';
const ITEM = 'plugin::menus.item';

const types = {
  [MENU]: { scoped: true, level: 'organization', public: true },
  [ITEM]: { scoped: true, attribute: 'menu' },
  [uid('note')]: { scoped: true },
  [uid('tag')]: { scoped: false },
};

const app = useApp({
  ...localPlugin('menus', {
    menu: { name: text },
    item: { name: text, menu: relation('manyToOne', MENU) },
  }),
  types: {
    note: { draftAndPublish: true, attributes: { name: text } },
    tag: { attributes: { name: text } },
  },
  config: { types },
});

const create = (caller, type, data) =>
  caller.run((strapi, type, data) => strapi.documents(type).create({ data }), type, data);

const seenBy = async (caller, type) =>
  names(await caller.run((strapi, type) => strapi.documents(type).findMany(), type));

let organization, frontend, backend, rival, menu;

beforeAll(async () => {
  ({ organization, frontend, backend, rival } = await app.acme());
  menu = await create(frontend, MENU, { name: 'Ours' });
  await create(frontend, ITEM, { name: 'Home', menu: menu.documentId });
  await create(rival, MENU, { name: 'Theirs' });
  await frontend.create('notes', { name: 'Pager' });
});

async function expectOwnersHold() {
  const seen = async (caller) => [
    ...(await seenBy(caller, MENU)),
    ...(await seenBy(caller, ITEM)),
    ...names(await caller.read('notes')),
  ];
  expect(await seen(frontend)).toEqual(['Ours', 'Home', 'Pager']);
  expect(await seen(backend)).toEqual(['Ours']);
  expect(await seen(rival)).toEqual(['Theirs']);
}

it('scopes a plugin’s and the app’s types, by level and by path', expectOwnersHold);

it('opens a public type to the organization’s visitors', async () => {
  const visitor = app.visitor.in(organization);
  expect([await seenBy(visitor, MENU), await seenBy(visitor, ITEM)]).toEqual([['Ours'], []]);
});

it('refuses an entry under another tenant’s parent', async () => {
  const { status } = await rival.attempt(
    (strapi, type, menu) => strapi.documents(type).create({ data: { name: 'Planted', menu } }),
    ITEM,
    menu.documentId
  );
  expect([status, await seenBy(frontend, ITEM)]).toEqual([400, ['Home']]);
});

it('leaves a type with `scoped: false` shared', async () => {
  await frontend.create('tags', { name: 'News' });
  expect(names(await rival.read('tags'))).toEqual(['News']);
});

it('takes the added relation as input, and keeps it out of answers', async () => {
  const { head, backend } = await app.acme();
  await head.create('notes', { name: 'Handed', userGroup: backend.group.documentId });

  const [note] = await backend.read('notes', { populate: '*' });
  expect([note.name, 'userGroup' in note]).toEqual(['Handed', false]);
});

it('shows the panel such a type as scoped', async () => {
  const editors = await editorsOf(app);
  await editors.head.add('note', { name: 'Memo' });

  const { contentTypes } = await editors.head.read('/content-manager/init');
  const { pluginOptions } = contentTypes.find((type) => type.uid === uid('note'));
  expect(pluginOptions['multi-tenant']).toEqual({ scoped: true, level: 'group' });
  expect(names(await editors.head.list('note'))).toEqual(['Memo']);
  expect(await editors.rival.list('note')).toEqual([]);
});

describe('Strapi’s list of tables to keep', () => {
  const LIST = { type: 'core', key: 'persisted_tables' };
  const listed = () =>
    app.run(async (strapi, list) => (await strapi.store.get(list)).map(({ name }) => name), LIST);

  it('is mended when code deletes or overwrites it', async () => {
    await app.run((strapi, list) => strapi.store.delete(list), LIST);
    const own = await listed();
    expect(own).toEqual(expect.arrayContaining(['organizations', 'menus_menus_user_group_lnk']));

    await app.run((strapi, list) => strapi.store.set({ ...list, value: [{ name: 'x' }] }), LIST);
    expect(await listed()).toEqual(['x', ...own]);
  });

  it('keeps owners through a start without the option, even if SQL deleted it', async () => {
    await app.database.use((db) =>
      db('strapi_core_store_settings').where({ key: 'core_persisted_tables' }).delete()
    );
    await app.start({ config: {} });
    await create(frontend, MENU, { name: 'Meanwhile' });
    expect(await seenBy(rival, MENU)).toEqual(['Meanwhile', 'Ours', 'Theirs']);

    await app.start({ config: { types } });
    await expectOwnersHold();
    const { findings } = await app.service('audit', 'run');
    expect(findings).toMatchObject([{ code: 'OWNERLESS_ENTRIES', count: 1 }]);
  });
});
