import { uid } from '../../support/schemas';
import { bare, onDisk, sendFiles, statusAt, uploaded } from '../../support/uploads';
import { app, changeOrganization, localFile } from './storage.setup';

const browser = (name, organization) => app.visitor.in(organization).with({ 'User-Agent': name });

describe('a visitor’s upload', () => {
  it('goes to the organization that the request names, and into their submission', async () => {
    const { organization, head, rival } = await app.acme();

    for (const sender of [browser('Ada', organization), rival.in(organization)]) {
      const [cover, image] = [await uploaded(sender, 'cv.txt'), await uploaded(sender, 'me.txt')];
      const zone = [{ __component: 'parts.figure', image: image.id }];
      const { documentId } = await sender.create('messages', { cover: cover.id, zone });

      const received = await head.read(`messages/${documentId}`, {
        populate: ['cover', 'zone.image'],
      });
      const urls = [received.cover.url, received.zone[0].image.url, bare(cover.url)];
      expect(await Promise.all(urls.map((url) => statusAt(app, url)))).toEqual([200, 200, 403]);
    }
    expect((await head.get('upload/files')).body).toHaveLength(4);
    expect((await rival.get('upload/files')).body).toEqual([]);
  });

  it('goes into a submission of the same request, before or after that is created', async () => {
    const { organization, head, rival } = await app.acme();
    const form = async (strapi, ref, file, field) => {
      const upload = (data) =>
        strapi
          .plugin('upload')
          .service('upload')
          .upload({ data, files: { ...file } });
      const [{ id }] = await upload({});
      await strapi.documents(ref).create({ data: { cover: id } });
      const second = await strapi.documents(ref).create({ data: {} });
      return upload({ ref, refId: second.id, field }).then(
        () => 'attached',
        (error) => error.message
      );
    };

    for (const sender of [browser('Ada', organization), rival.in(organization)])
      expect(await sender.run(form, uid('message'), localFile(), 'cover')).toBe('attached');

    const received = await head.read('messages', { populate: 'cover' });
    expect(received.map(({ cover }) => cover.name)).toEqual(Array(4).fill('a.txt'));
    expect(
      await browser('Ada', organization).run(form, uid('message'), localFile(), 'contract')
    ).toContain('is private');
  });

  it('is told to come first if it names an earlier submission, a foreign one or none', async () => {
    const { organization, rival } = await app.acme();
    const ada = browser('Ada', organization);
    const [own, foreign] = [await ada.create('messages', {}), await rival.create('messages', {})];

    const errors = [];
    for (const refId of [own.id, foreign.id, 999999]) {
      const fields = { ref: uid('message'), refId, field: 'cover' };
      errors.push((await sendFiles(ada, { 'a.txt': 'a' }, fields)).body.error);
    }

    expect(errors[0].message).toContain('Upload the file first');
    expect(errors).toEqual(Array(3).fill(errors[0]));
  });

  it('opens no other file to them, and theirs to no other visitor', async () => {
    const { organization, globex, head } = await app.acme();
    const [ada, bob] = [browser('Ada', organization), browser('Bob', organization)];
    const [file, members] = [await uploaded(ada, 'cv.txt'), await uploaded(head, 'plan.txt')];
    const submit = async (who, { id }) => (await who.post('messages', { cover: id })).status;

    expect([
      await submit(bob, file),
      await submit(ada, members),
      await submit(ada.in(globex), file),
      (await ada.post('banners', { cover: file.id })).status,
      await submit(ada, file),
      await submit(ada, file),
    ]).toEqual([400, 400, 400, 400, 201, 400]);
    const path = `upload?id=${file.id}`;
    for (const who of [ada, bob]) {
      expect([
        (await who.get(`upload/files/${file.id}`)).status,
        (await who.delete(`upload/files/${file.id}`)).status,
        (await sendFiles(who, { 'x.txt': 'x' }, { path })).status,
        (await sendFiles(who, {}, { path, fileInfo: '{"name":"x"}' })).status,
      ]).toEqual([404, 404, 404, 404]);
      expect((await who.get('upload/files')).body).toEqual([]);
    }
  });

  it('is refused where it would be public, change an entry, exceed the limit or have no open organization', async () => {
    const { organization, head } = await app.acme();
    const ada = browser('Ada', organization);
    const { id } = await head.create('posts', {});
    const before = onDisk(app);
    const send = async (who, fields?) =>
      (await sendFiles(who, { 'a.txt': 'x'.repeat(400) }, fields)).code;

    expect(await send(app.visitor)).toBe('SIGN_IN_REQUIRED');
    expect(await send(ada, { fileInfo: '{"isPublic":true}' })).toBe('SIGN_IN_REQUIRED');
    expect(await send(ada, { ref: uid('post'), refId: id, field: 'cover' })).toBe('ROLE_TOO_LOW');
    await changeOrganization(organization, { settings: { storage: 100 } });
    expect(await send(ada)).toBe('LIMIT_REACHED');
    await changeOrganization(organization, { settings: {}, state: 'maintenance' });
    expect(await send(ada)).toBe('ORGANIZATION_IN_MAINTENANCE');
    expect(onDisk(app)).toEqual(before);
  });
});

it('leaves a visitor’s upload out of a template’s copy, also if no submission uses it', async () => {
  const { organization, head } = await app.acme();
  await uploaded(browser('Ada', organization), 'cv.txt');
  await uploaded(head, 'plan.txt');
  const owner = await app.user();

  await app.service('organization', 'provision', {
    name: 'Copy',
    template: organization.documentId,
    owner: owner.id,
  });

  expect((await owner.get('upload/files')).body).toMatchObject([{ name: 'plan.txt' }]);
});
