import { names } from '../../support/client';
import { CLIENT } from '../../support/database';
import { statementsOf } from '../../support/queries';
import { uid } from '../../support/schemas';
import { app, upload, whoReads } from './page-builder.setup';

const populate = 'cover';
const library = async (who) => names((await who.get('upload/files')).body);

describe('a file that head office put on a branch’s entry', () => {
  async function withCover(data) {
    const world = await app.acme();
    const file = await upload(world.head, 'cover.txt');
    const { documentId } = await world.head.run(
      (strapi, data) => strapi.documents('api::article.article').create({ data }),
      { ...data(file.id), userGroup: world.frontend.group.documentId }
    );
    return { ...world, file, path: `articles/${documentId}` };
  }
  const status = 'draft';

  it.each(['cover', 'attachment'])('is read by the branch as %s, and not listed', async (field) => {
    const { frontend, backend, rival, file } = await withCover((id) => ({ [field]: id }));
    const filters = { [field]: { name: 'cover.txt' } };

    const found = await frontend.run(
      (strapi, params) => strapi.documents('api::article.article').findMany(params),
      { filters, populate: field }
    );

    expect(found).toMatchObject([filters]);
    expect(await whoReads(file, frontend, backend, rival, app.visitor)).toEqual([
      true,
      false,
      false,
      false,
    ]);
    expect(await library(frontend)).toEqual([]);
    expect((await frontend.delete(`upload/files/${file.id}`)).status).toBe(403);
    expect((await backend.post('articles', { cover: file.id })).status).toBe(400);
  });

  it('can be replaced by the branch, which then no longer reads it', async () => {
    const { head, frontend, file, path } = await withCover((cover) => ({ cover }));
    const own = await upload(frontend, 'own.txt');

    const saved = await frontend.update(path, { cover: own.id }, { status, populate });

    expect(saved.cover.name).toBe('own.txt');
    expect(await whoReads(file, head, frontend)).toEqual([true, false]);
  });

  it('stays when the branch sends the component anew that holds it', async () => {
    const lead = (icon) => ({ lead: { button: { icon } } });
    const { frontend, file, path } = await withCover(lead);

    const saved = await frontend.update(path, lead(file.id), { populate: 'lead.button.icon' });

    expect(saved.lead.button.icon.name).toBe('cover.txt');
  });
});

describe('a shared entry’s file', () => {
  it('shows to members and visitors, without the other entries that use it', async () => {
    const { frontend, rival } = await app.acme();
    const file = await upload(frontend, 'banner.txt');
    await frontend.create('articles', { lead: { image: file.id }, cover: file.id });
    const { documentId } = await frontend.create('banners', { cover: file.id });
    const related = (who) =>
      who.run(async (strapi, id) => {
        const files = strapi.db.query('plugin::upload.file');
        const found = await files.findOne({ where: { id }, populate: ['related', 'userGroup'] });
        return [found.related.length, found.userGroup !== null];
      }, file.id);

    for (const who of [rival, app.visitor])
      expect((await who.read(`banners/${documentId}`, { populate })).cover.name).toBe('banner.txt');
    expect([await related(frontend), await related(rival)]).toEqual([
      [5, true],
      [1, false],
    ]);
    expect((await rival.post('articles', { cover: file.id })).code).toBe(
      'LINK_ACROSS_ORGANIZATIONS'
    );
  });

  it('leads to no guarded entry that uses it too', async () => {
    const { frontend, rival } = await app.acme();
    const file = await upload(frontend, 'logo.txt');
    for (const type of ['banners', 'folios'])
      await frontend.create(type, { name: type, cover: file.id });
    const related = async (who) =>
      names((await who.get(`upload/files/${file.id}`, { populate: 'related' })).body.related);

    expect([await related(frontend), await related(rival)]).toEqual([
      ['banners', 'folios'],
      ['banners'],
    ]);
  });

  it('stays where it is when a stranger saves the entry, and is put nowhere else by them', async () => {
    const { frontend, rival } = await app.acme();
    const file = await upload(frontend, 'logo.txt');
    const data = { cover: file.id, lead: { image: file.id } };
    const { documentId } = await frontend.create('banners', data);

    expect((await rival.put(`banners/${documentId}`, data)).status).toBe(200);
    expect((await rival.post('banners', data)).code).toBe('LINK_ACROSS_ORGANIZATIONS');
    const pinned = await rival.send('PUT', `users/${rival.id}`, { body: { avatar: file.id } });
    expect(pinned.code).toBe('LINK_ACROSS_ORGANIZATIONS');
    await rival.create('banners', { body: file.url });
    await frontend.delete(`banners/${documentId}`);
    expect(await whoReads(file, frontend, rival)).toEqual([true, false]);
  });

  it('is not found through a private attribute', async () => {
    const { frontend, rival } = await app.acme();
    const file = await upload(frontend, 'contract.txt');
    await app.documents(uid('banner'), 'create', { data: { contract: file.id } });

    expect(await whoReads(file, frontend, rival, app.visitor)).toEqual([true, false, false]);
  });

  it.each(['tickets', 'folios'])(
    'is not found by its id through %s, which are closed',
    async (type) => {
      const { frontend, rival } = await app.acme();
      const file = await upload(frontend, 'scan.txt');
      await frontend.create(type, { cover: file.id });

      expect(await whoReads(file, frontend, rival, app.visitor)).toEqual([true, false, false]);
      expect((await rival.post('tickets', { cover: file.id })).status).toBe(400);
    }
  );
});

describe('an avatar', () => {
  const avatarOf = ({ id }) => ({
    ref: 'plugin::users-permissions.user',
    refId: id,
    field: 'avatar',
  });

  it('shows to a sibling group, and not to another organization', async () => {
    const { frontend, backend, rival } = await app.acme();
    const file = await upload(frontend, 'me.txt', avatarOf(frontend));

    const { body } = await backend.get(`users/${frontend.id}`, { populate: 'avatar' });

    expect(body.avatar.name).toBe('me.txt');
    expect(await whoReads(file, backend, rival)).toEqual([true, false]);
  });

  it('can be uploaded without a group to write to, and to no other account or field', async () => {
    const { frontend } = await app.acme();

    for (const who of [await app.user(), await app.user(frontend.group, 'viewer')]) {
      const file = await upload(who, 'me.txt', avatarOf(who));
      expect((await who.get('users/me', { populate: 'avatar' })).body.avatar.id).toBe(file.id);
      for (const fields of [avatarOf(frontend), { ...avatarOf(who), field: 'username' }, {}])
        expect([400, 403]).toContain((await who.upload('x.txt', fields)).status);
    }
  });
});

describe('a component that is queried by itself', () => {
  const iconsFor = (who, name) =>
    who.run(async (strapi, name) => {
      const found = await strapi.db
        .query('parts.button')
        .findMany({ where: { name }, populate: ['icon'] });
      return found.map(({ icon }) => icon?.name ?? null);
    }, name);

  it('is as closed as the account that holds it', async () => {
    const { frontend, backend, rival } = await app.acme();
    const icon = (await upload(frontend, 'icon.txt')).id;
    const { card } = await app.documents('plugin::users-permissions.user', 'update', {
      documentId: frontend.documentId,
      data: { card: { name: 'card', icon } },
      populate: 'card',
    });

    expect([await iconsFor(backend, 'card'), await iconsFor(rival, 'card')]).toEqual([
      ['icon.txt'],
      [],
    ]);
    const fields = { ref: 'parts.button', refId: card.id, field: 'icon' };
    expect([
      (await rival.upload('x.txt', fields)).status,
      (await frontend.upload('x.txt', fields)).status,
    ]).toEqual([400, 201]);
  });

  it('is found by nobody once its entry is gone', async () => {
    const { frontend, rival } = await app.acme();
    const icon = (await upload(frontend, 'icon.txt')).id;
    await frontend.create(
      'articles',
      { lead: { button: { name: 'loose', icon } } },
      { status: 'draft' }
    );
    const before = await iconsFor(frontend, 'loose');
    await frontend.run(({ db }) => db.query('api::article.article').deleteMany());

    expect(before).toEqual(['icon.txt']);
    expect([await iconsFor(frontend, 'loose'), await iconsFor(rival, 'loose')]).toEqual([[], []]);
  });
});

describe('on a page builder', () => {
  async function page(count) {
    const world = await app.acme();
    const file = await upload(world.frontend, 'picture.txt');
    const zone = Array.from({ length: count }, (_, index) => ({
      __component: `parts.section${34 - index}`,
      ...{
        image: file.id,
        background: file.id,
        video: file.id,
        button: { name: 'Buy', icon: file.id },
      },
    }));
    return { ...world, file, zone };
  }

  it('no statement names every component', async () => {
    const { organization, frontend, backend, rival, file, zone } = await page(35);
    const visitor = app.visitor.in(organization);
    const buttons = (who) =>
      who.run((strapi) => strapi.db.query('parts.button').count({ where: { name: 'Buy' } }));

    const statements = await statementsOf(app, async () => {
      const { documentId } = await frontend.create('page9s', { zone });
      const read = await visitor.read(`page9s/${documentId}`, {
        populate: { zone: { populate: '*' } },
      });
      expect(read.zone.map(({ video }) => video.name)).toEqual(Array(35).fill('picture.txt'));
      expect(await whoReads(file, visitor, backend, rival)).toEqual([true, false, false]);
      expect([await library(frontend), await library(visitor)]).toEqual([
        ['picture.txt'],
        ['picture.txt'],
      ]);
      expect([await buttons(frontend), await buttons(rival)]).toEqual([70, 0]);
      expect((await frontend.get('upload/files', { populate: 'related' })).status).toBe(200);
    });

    expect(Math.max(...statements.map(({ length }) => length))).toBeLessThan(8000);
  });

  // SQLite takes no locks, and has no round trips to save.
  (CLIENT === 'sqlite' ? it.skip : it)(
    'a save reads its files together, and not for each field',
    async () => {
      const { frontend, zone } = await page(10);

      const statements = await statementsOf(app, () => frontend.create('page9s', { zone }));

      expect(
        statements.filter((sql) => /from .files. (as )?.?[tv].? where/.test(sql)).length
      ).toBeLessThan(10);
    }
  );

  it('a link across organizations is found in a nested component', async () => {
    const { frontend, rival, file, zone } = await page(1);
    await app.service('member', 'add', { userGroup: rival.group.documentId, user: frontend.id });
    const create = ({ group }) =>
      frontend.post('page3s', {
        zone: [{ ...zone[0], image: null, background: null, video: null }],
        userGroup: group.documentId,
      });

    const [refused, accepted] = [await create(rival), await create(frontend)];

    expect(refused.error.message).toContain(`"zone.button.icon" of ${uid('page3')}`);
    expect(accepted.status).toBe(201);
    const move = {
      contentType: 'plugin::upload.file',
      documentId: file.documentId,
      userGroup: rival.group.documentId,
    };
    await expect(app.service('ownership', 'move', move)).rejects.toThrow('zone.button.icon');
  });
});
