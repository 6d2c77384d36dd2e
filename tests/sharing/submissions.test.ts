import { names } from '../support/client';
import { HIDES_GRAPHQL_ERRORS } from '../support/features';
import { ORGANIZATION } from '../support/fixtures';
import { picture } from '../support/uploads';
import { app, DRAFT, inCode, tenant, url } from './sharing.setup';

let acme, globex;

beforeEach(async () => {
  [acme, globex] = [await tenant('Acme'), await tenant('Globex')];
});

describe('a submission', () => {
  it('lands in the named organization as a draft, whoever sends it', async () => {
    const senders = [
      acme.visitor,
      globex.owner.in(acme),
      (await app.user(acme.group, 'viewer')).in(acme),
      (await app.token()).in(acme),
    ];
    for (const sender of senders)
      expect(
        (await sender.post('messages', { name: 'Hello' }, { status: 'published' })).data
      ).toMatchObject({ name: 'Hello', publishedAt: null });
    const { data } = await acme.visitor.graphql(
      'mutation { createMessage(data: { name: "Hello" }) { name publishedAt } }'
    );

    expect(data.createMessage).toEqual({ name: 'Hello', publishedAt: null });
    expect([
      (await acme.owner.read('messages', DRAFT)).length,
      await acme.owner.read('messages'),
    ]).toEqual([5, []]);
    expect(await globex.owner.read('messages', DRAFT)).toEqual([]);
  });

  it('gives its sender nothing more', async () => {
    const sent = await acme.visitor.create('messages', { name: 'Hello' }, { populate: '*' });
    const viewer = (await app.user(acme.group, 'viewer')).in(acme);
    const userGroup = acme.group.documentId;
    const inOneRequest = await acme.visitor.run(async (strapi) => {
      await strapi.documents('api::message.message').create({ data: { name: 'Mine' } });
      return strapi.db.query('api::message.message').findMany();
    });

    expect([sent.userGroup, names(inOneRequest)]).toEqual([null, ['Mine']]);
    for (const answer of [
      await acme.visitor.get(url('messages', sent), DRAFT),
      await acme.visitor.put(url('messages', sent), { name: 'No' }, DRAFT),
      await acme.visitor.delete(url('messages', sent)),
      await acme.visitor.post('posts', {}),
      await app.visitor.post('messages', {}),
      await viewer.post('messages', { userGroup }),
      await acme.visitor.attempt((strapi) =>
        strapi.db.query('api::message.message').create({ data: {} })
      ),
    ])
      expect(answer.status).toBe(403);
    expect((await acme.visitor.post('messages', { userGroup })).status).toBe(400);
  });

  it('links only to what its sender reads, and its editors see the link', async () => {
    const [post, draft] = [
      await acme.owner.create('posts', { name: 'Public' }),
      await acme.owner.create('posts', {}, DRAFT),
    ];
    const [menu, foreign] = [
      await acme.owner.create('menus', {}),
      await globex.owner.create('posts', {}),
    ];
    await acme.owner.update(url('posts', post), { name: 'Secret edit' }, DRAFT);

    const { body } = await acme.visitor.post(
      'messages',
      { post: post.documentId },
      { populate: 'post' }
    );

    expect(JSON.stringify(body)).not.toContain('Secret');
    expect((await acme.owner.read('messages', { ...DRAFT, populate: 'post' }))[0].post.name).toBe(
      'Secret edit'
    );
    for (const data of [
      { post: draft.documentId },
      { post: draft.id },
      { post: foreign.documentId },
      { menu: menu.documentId },
    ])
      expect([data, (await acme.visitor.post('messages', data)).status]).toEqual([data, 400]);
  });

  it('goes under a published parent, to that parent’s group, and outlasts its next publish', async () => {
    const branch = await app.user(await app.group('Branch', { parent: acme.group }));
    const [post, draft] = [
      await branch.create('posts', {}),
      await branch.create('posts', {}, DRAFT),
    ];
    const remark = (who, { documentId }) => who.post('remarks', { name: 'Nice', post: documentId });

    expect((await remark(acme.visitor, post)).status).toBe(201);
    await branch.update(url('posts', post), { name: 'Again' });

    expect(names(await branch.read('remarks'))).toEqual(['Nice']);
    expect((await acme.visitor.read('remarks', { populate: 'post' }))[0].post.name).toBe('Again');
    expect((await remark(acme.visitor, draft)).status).toBe(400);
    expect((await remark(globex.visitor, post)).status).toBe(400);
    expect((await acme.visitor.post('remarks', {})).code).toBe('OWNER_REQUIRED');
  });

  it('is validated in full, and fills no private attribute nor a one-to-one link', async () => {
    const { documentId } = await acme.owner.create('posts', {});
    const send = (who, data) => who.post('messages', data, DRAFT);
    const { body } = await acme.visitor.graphql(
      'mutation { createMessage(data: { approved: true }) { name } }'
    );

    // An older GraphQL plugin has no such input.
    const refused = /"approved" is (private|not defined)/;
    expect(`${body.errors[0].message} ${HIDES_GRAPHQL_ERRORS ? app.log : ''}`).toMatch(refused);
    for (const [data, status] of [
      [{ subject: 'x' }, 400],
      [{ approved: true }, 403],
      [{ about: documentId }, 403],
    ]) {
      expect([data, (await send(acme.visitor, data)).status]).toEqual([data, status]);
      expect([data, (await send(acme.owner, data)).status]).toEqual([data, 201]);
    }
    expect(
      (await inCode(acme.visitor, 'message', 'create', { data: { approved: true } })).code
    ).toBeUndefined();
  });

  it('opens no file by its address', async () => {
    const [file] = (await acme.owner.upload(picture())).body;
    const data = {
      post: (await acme.owner.create('posts', {})).documentId,
      body: `![](${file.url})`,
    };
    const status = async () => (await acme.visitor.get(`upload/files/${file.id}`)).status;

    await acme.visitor.create('remarks', data);
    expect(await status()).toBe(404);
    await acme.owner.create('remarks', data);
    expect(await status()).toBe(200);
  });

  it.each([
    ['maintenance', 'ORGANIZATION_IN_MAINTENANCE'],
    ['inactive', 'ORGANIZATION_INACTIVE'],
  ])('is refused in the state %s', async (state, code) => {
    await app.documents(ORGANIZATION, 'update', { documentId: acme.documentId, data: { state } });

    expect((await acme.visitor.post('messages', {})).code).toBe(code);
  });
});
