// Strapi 5.61 signs every address of a private bucket in rich text and blocks, and older ones sign none.
import { defineApp } from '../../support/app';
import { ORGANIZATION } from '../../support/fixtures';
import { media } from '../../support/page-builder';
import { describeWithS3, useS3 } from '../../support/s3';
import { uid, userGroup } from '../../support/schemas';
import { bare, picture, statusAt, uploaded } from '../../support/uploads';

describeWithS3('with a bucket and no option set', () => {
  const s3 = useS3();
  const texts = { body: { type: 'richtext' }, content: { type: 'blocks' }, note: { type: 'text' } };
  const app = defineApp({
    components: { figure: texts },
    types: {
      post: {
        tenancy: { scoped: true, public: true },
        attributes: {
          ...texts,
          cover: media,
          figure: { type: 'component', component: 'parts.figure' },
          userGroup,
        },
      },
    },
  });
  beforeAll(() => app.start({ plugins: s3.plugins() }));
  afterAll(() => app.stop());

  const showing = (image) => ({
    body: `![A picture](${image.url})`,
    content: [{ type: 'image', image, children: [{ type: 'text', text: '' }] }],
    note: `See ${image.url}.`,
  });
  const urlsIn = ({ body, content: [{ image }], note }) => [
    body.slice('![A picture]('.length, -1),
    image.url,
    image.formats.small.url,
    note.slice('See '.length, -1),
  ];
  const statuses = (urls) => Promise.all(urls.map((url) => statusAt(app, url)));
  const plain = (file) => JSON.parse(JSON.stringify(file).replace(/\?X-Amz[^"]*/g, ''));

  it('stores the addresses in a tenant’s texts plain, and signs them for its readers', async () => {
    const { organization, frontend } = await app.acme();
    const file = await uploaded(frontend, 'a.png', await picture());
    await frontend.create('posts', { ...showing(file), figure: showing(file), cover: file.id });
    const { documentId } = organization;
    await app.documents(ORGANIZATION, 'update', {
      documentId,
      data: { settings: { icon: file.url } },
    });

    for (const reader of [frontend, app.visitor].map((who) => who.in(organization))) {
      const [post] = await reader.read('posts', { populate: ['figure', 'cover'] });
      const { settings } = await reader.read('multi-tenant/current');
      const urls = [...urlsIn(post), ...urlsIn(post.figure), post.cover.url, settings.icon];
      expect(await statuses(urls)).toEqual(Array(10).fill(200));
    }
    const stored = await app.run(
      async (strapi, post, organization) => [
        await strapi.db.query(post).findMany({ populate: ['figure'] }),
        await strapi.db.query(organization).findMany(),
      ],
      uid('post'),
      ORGANIZATION
    );
    expect(JSON.stringify(stored)).toContain(bare(file.url));
    expect(JSON.stringify(stored)).not.toContain('X-Amz');
  });

  it('signs nothing of another tenant’s, however its address is pasted', async () => {
    const { frontend, rival, globex } = await app.acme();
    const secret = plain(await uploaded(frontend, 'secret.png', await picture()));
    const own = plain(await uploaded(rival, 'own.png', await picture()));
    const disguised = {
      ...own,
      hash: secret.hash,
      formats: { small: { ...secret.formats.small, url: own.url } },
    };

    const pasted = await rival.create(
      'posts',
      { ...showing(secret), figure: showing(secret) },
      { populate: 'figure' }
    );
    const [read] = await app.visitor.in(globex).read('posts', { populate: 'figure' });
    const urls = [pasted, pasted.figure, read, read.figure].flatMap(urlsIn);
    expect(await statuses(urls)).toEqual(Array(16).fill(403));

    const ownUrls = urlsIn(await rival.create('posts', showing(disguised)));
    expect(ownUrls.join()).not.toContain(secret.hash);
    expect(await statuses(ownUrls)).toEqual(Array(4).fill(200));
  });

  it('starts with a public one, and signs nothing', async () => {
    await app.start({ plugins: s3.plugins('public-read') });
    const { frontend } = await app.acme();
    const file = await uploaded(frontend, 'a.png', await picture());

    const post = await frontend.create(
      'posts',
      { ...showing(file), cover: file.id },
      { populate: 'cover' }
    );
    expect([file.url, post.cover.url, ...urlsIn(post)].join()).not.toContain('?');
  });
});
