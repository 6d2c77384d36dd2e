import { names } from '../support/client';
import { relation, text, uid, userGroup } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';

const [PAGE, MENU] = [uid('page'), uid('menu')];
const open = { scoped: true, public: true };

/** Stands for a response cache, which answers without the controller. */
const cache = (ctx, next) => (ctx.query.hit ? void (ctx.body = { data: [] }) : next());

const app = useSharedApp({
  types: {
    page: { tenancy: open, draftAndPublish: true, attributes: { name: text, userGroup } },
    memo: {
      tenancy: { scoped: true },
      draftAndPublish: true,
      attributes: { name: text, userGroup },
    },
    menu: {
      tenancy: open,
      attributes: {
        userGroup,
        home: relation('manyToOne', 'page'),
        items: relation('morphToMany'),
      },
    },
    tag: { router: { find: { middlewares: [cache] } }, attributes: { name: text } },
  },
});

const read = (caller, type, action, params = {}) =>
  caller.run(
    (strapi, type, action, params) => strapi.documents(type)[action](params),
    type,
    action,
    params
  );

describe('a read that names no status', () => {
  let tenants, visitor, live, draft, memo;

  beforeAll(async () => {
    tenants = await app.acme();
    const { frontend, organization } = tenants;
    visitor = app.visitor.in(organization);
    live = await frontend.create('pages', { name: 'Live' });
    draft = await frontend.create('pages', { name: 'Draft' }, { status: 'draft' });
    memo = await frontend.create('memos', { name: 'Memo' });
    await frontend.update(`pages/${live.documentId}`, { name: 'Edited' }, { status: 'draft' });
  });

  it('gives strangers published entries, and members their drafts', async () => {
    const { frontend, rival, organization, globex } = tenants;
    for (const stranger of [visitor, rival.in(organization)]) {
      expect(names(await read(stranger, PAGE, 'findMany'))).toEqual(['Live']);
      expect(await read(stranger, PAGE, 'count')).toBe(1);
      expect(await read(stranger, PAGE, 'findOne', { documentId: draft.documentId })).toBeNull();
      expect(await read(stranger, PAGE, 'findMany', { status: 'draft' })).toEqual([]);
      expect(await read(stranger, uid('memo'), 'findMany')).toEqual([]);
    }
    expect(await read(app.visitor.in(globex), PAGE, 'findMany')).toEqual([]);
    const drafts = await read(frontend.in(organization), PAGE, 'findMany');
    expect(names(drafts)).toEqual(['Draft', 'Edited']);
  });

  it('finds another group’s published entry for a member who names the organization', async () => {
    const { frontend, backend, organization } = tenants;
    const nameFor = async (caller) =>
      (await read(caller, PAGE, 'findOne', { documentId: live.documentId }))?.name;

    expect(await nameFor(frontend.in(organization))).toBe('Edited');
    expect(await nameFor(backend.in(organization))).toBe('Live');
    expect(await nameFor(backend)).toBeUndefined();
  });

  it('populates each published entry once, also after it is published again', async () => {
    const { frontend } = tenants;
    const page = await frontend.create('pages', { name: 'Home' });
    const items = [
      ...[page, draft].map(({ documentId }) => ({ documentId, __type: PAGE })),
      { documentId: memo.documentId, __type: uid('memo') },
    ];
    await read(frontend, MENU, 'create', { data: { home: page.documentId, items } });
    const shown = async (caller) => {
      const { home, items } = await read(caller, MENU, 'findFirst', {
        populate: ['home', 'items'],
      });
      return [home.name, ...names(items)];
    };
    expect(await shown(visitor)).toEqual(['Home', 'Home']);

    await frontend.update(`pages/${page.documentId}`, { name: 'Start' });
    await frontend.update(`pages/${page.documentId}`, { name: 'Soon' }, { status: 'draft' });
    expect(await shown(visitor)).toEqual(['Start', 'Start']);
    expect(await shown(frontend)).toEqual(['Soon', 'Draft', 'Memo', 'Soon']);
  });
});

it('varies an answer by its caller where a middleware gives it in the controller’s place', async () => {
  const varyOf = async (path) => (await app.visitor.get(path)).headers.get('vary');

  expect(await varyOf('tags?hit=1')).toBe('Origin, Authorization, X-Tenant-ID');
  expect(await varyOf('tags')).toBe('Origin');
});
