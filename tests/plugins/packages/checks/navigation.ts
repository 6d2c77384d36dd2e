import { names } from '../../../support/client';
import { newStaff, ok, PAGE, rowsOf, twoSites, until } from './site.setup';

const itemFor = ({ name, documentId }, order = 1, __type = PAGE) => ({
  ...{ title: name, path: name.toLowerCase(), uiRouterKey: name.toLowerCase(), order },
  ...{ type: 'INTERNAL', menuAttached: true, collapsed: false, items: [] },
  related: { __type, documentId },
});

const addMenu = ({ editor }, name = 'Main') =>
  ok(editor.post('/navigation', { name, visible: true }));

const save = ({ editor }, menu, items) =>
  editor.put(`/navigation/${menu.documentId}`, { ...menu, items });

const pagesIn = async (caller, query = {}) =>
  (await ok(caller.get('navigation/render/main', query))).map(({ related }) => related?.name);

describe('navigation', () => {
  let acme, globex, menu, rivalMenu, home;

  beforeAll(async () => {
    ({ acme, globex } = await twoSites());
    [menu, rivalMenu] = [await addMenu(acme), await addMenu(globex)];
    home = await acme.published('Home');
    await ok(save(acme, menu, [itemFor(home)]));
    await ok(save(globex, rivalMenu, [itemFor(await globex.published('Welcome'))]));
  });

  it('renders each site’s own menu under one slug, with its pages', async () => {
    expect(await pagesIn(acme.visitor)).toEqual(['Home']);
    expect(await pagesIn(globex.visitor, { type: 'TREE' })).toEqual(['Welcome']);
    expect(await pagesIn(acme.owner)).toEqual(['Home']);

    const byId = async ({ visitor }, id) => (await visitor.get(`navigation/render/${id}`)).body;
    expect(await byId(acme, menu.documentId)).toHaveLength(1);
    expect(await byId(globex, menu.documentId)).toEqual(await byId(globex, 'missing'));
  });

  it('keeps a page that is published later or again, and shows visitors no draft', async () => {
    const { acme } = await twoSites();
    const [first, second] = [await acme.published('First'), await acme.draft('Second')];
    await ok(save(acme, await addMenu(acme), [itemFor(first), itemFor(second, 2)]));
    expect(await pagesIn(acme.visitor)).toEqual(['First', undefined]);

    for (const page of [first, second]) await ok(acme.editor.act('page', page, 'publish'));
    await ok(acme.editor.save('page', first, { name: 'Edited' }));
    expect(await pagesIn(acme.visitor)).toEqual(['First', 'Second']);
    expect(await pagesIn(acme.visitor, { status: 'draft' })).toEqual([undefined, undefined]);
    expect(await pagesIn(acme.owner, { status: 'draft' })).toEqual(['Edited', 'Second']);
  });

  it('keeps an editor from another tenant’s menus', async () => {
    const listed = await ok(globex.editor.get('/navigation'));
    expect(listed.map(({ documentId }) => documentId)).toEqual([rivalMenu.documentId]);

    const path = `/navigation/${menu.documentId}`;
    const [item] = (await ok(acme.editor.get(path))).items;
    expect((await globex.editor.get(path)).status).toBeGreaterThanOrEqual(400);
    await save(globex, { ...menu, name: 'Taken' }, [itemFor(home)]);
    await save(globex, rivalMenu, [{ ...item, removed: true }]);
    await globex.editor.delete(path);
    expect(await pagesIn(acme.visitor)).toEqual(['Home']);
  });

  it('gives every tenant’s menus a locale that staff add within one organization', async () => {
    const staff = await newStaff();
    const { acme, globex } = await twoSites();
    const theirs = await addMenu(globex);

    const french = { code: 'fr', name: 'fr', isDefault: false };
    const { id } = await ok(staff.in(acme).post('/i18n/locales', french));

    const rows = await rowsOf('plugin::navigation.navigation', { documentId: theirs.documentId });
    expect(rows.map(({ locale }) => locale).sort()).toEqual(['en', 'fr']);
    await ok(save(globex, { ...theirs, name: 'Renamed' }, []));
    await ok(staff.delete(`/i18n/locales/${id}`));
  });

  it('offers and links only the editor’s own pages', async () => {
    const offered = (model) => globex.editor.get(`/navigation/content-type-items/${model}`);
    expect(names(await ok(offered(PAGE)))).toEqual(['Welcome']);

    await ok(save(globex, rivalMenu, [itemFor(home, 2)]));
    expect(await pagesIn(globex.owner)).toEqual(['Welcome', undefined]);

    expect((await offered('admin::user')).status).toBe(403);
    const account = itemFor({ name: 'Me', ...globex.editor }, 3, 'admin::user');
    expect((await save(globex, rivalMenu, [account])).status).toBe(403);
    const populated = await acme.owner.get('navigation/render/main', { populate: 'createdBy' });
    expect(populated.status).toBe(403);
  });

  it('deletes a menu with its items', async () => {
    const footer = await addMenu(acme, 'Footer');
    const items = ['Legal', 'Jobs', 'Press'].map((name) => itemFor({ ...home, name }));
    await ok(save(acme, footer, items));
    const left = () =>
      rowsOf('plugin::navigation.navigation-item', { title: items.map(({ title }) => title) });
    expect(await left()).toHaveLength(3);

    await ok(acme.editor.delete(`/navigation/${footer.documentId}`));
    await until(async () => (await left()).length === 0);
  });

  it('leaves the settings to staff', async () => {
    expect((await acme.editor.delete('/navigation/config')).code).toBe('PLATFORM_ONLY');
    await ok((await newStaff()).delete('/navigation/config'));
  });
});
