import { useApp } from '../support/app';
import { names } from '../support/client';
import { revoke } from '../support/editors';
import { ORGANIZATION } from '../support/fixtures';
import { addFrench } from '../support/locales';
import { media } from '../support/page-builder';
import { localizedText, relation, text, uid, userGroup } from '../support/schemas';
import { bare, statusAt, uploaded } from '../support/uploads';

const scoped = { scoped: true };
const app = useApp({
  graphql: true,
  config: { rootDomains: ['sites.test'] },
  types: {
    post: {
      tenancy: { ...scoped, public: true },
      draftAndPublish: true,
      localized: true,
      attributes: {
        name: localizedText,
        userGroup,
        cover: media,
        memo: relation('manyToOne', 'memo'),
      },
    },
    memo: { tenancy: scoped, draftAndPublish: true, attributes: { name: text, userGroup } },
  },
});

const DRAFT = { status: 'draft' };

const linkFor = (who, { documentId }, path?) =>
  app.run(
    (strapi, who, ...args) => {
      const service = (name) => strapi.plugin('multi-tenant').service(name);
      return service('scope').runAs(who, () => service('site').previewUrlOfEntry(...args));
    },
    who,
    uid('post'),
    documentId,
    path ?? '/'
  );

const withToken = (link, client = app.visitor) =>
  client.with({ 'X-Tenant-Preview': new URL(link).searchParams.get('preview') });

/** Each of Acme's two teams has a draft, and the first has an editor who is only a viewer. */
async function previewing() {
  const acme = await app.acme();
  const draft = await acme.frontend.create('posts', { name: 'Ours' }, DRAFT);
  await acme.backend.create('posts', { name: 'Theirs' }, DRAFT);
  const editor = await app.admin({ group: acme.frontend.group, role: 'viewer' });
  const link = await linkFor({ adminUser: editor.id }, draft);
  return { ...acme, draft, editor, link, site: withToken(link) };
}

beforeAll(() => addFrench(app));

describe('a preview link', () => {
  it('leads to the entry’s own site, whatever the path is', async () => {
    const { organization, editor, draft } = await previewing();

    const links = [];
    for (const path of ['/posts/1?locale=fr', '@other.test', '//other.test'])
      links.push(new URL(await linkFor({ adminUser: editor.id }, draft, path)));

    expect(links.map(({ host }) => host)).toEqual(Array(3).fill(`${organization.slug}.sites.test`));
    expect(links[0].href).toMatch(/\/posts\/1\?locale=fr&preview=[\w.-]+$/);
  });

  it('opens only the locales that the editor’s custom role reads', async () => {
    const { organization, frontend, editor, draft, site } = await previewing();
    const french = { ...DRAFT, locale: 'fr' };
    await frontend.update(`posts/${draft.documentId}`, { name: 'Le nôtre' }, french);
    const { documentId: customRole } = await app.service('role', 'create', {
      organization: organization.documentId,
      name: 'French reader',
      permissions: [{ actions: ['read'], locales: ['fr'] }],
    });

    await app.service('member', 'setRole', {
      userGroup: frontend.group.documentId,
      adminUser: editor.id,
      customRole,
    });

    expect([await site.read('posts', DRAFT), names(await site.read('posts', french))]).toEqual([
      [],
      ['Le nôtre'],
    ]);
  });

  it('is not made for another organization’s editor, a sibling group’s, a user or a token', async () => {
    const { frontend, backend, draft } = await previewing();
    const rival = (await app.acme()).head;
    const callers = [
      { adminUser: (await app.admin({ group: rival.group, role: 'owner' })).id },
      { adminUser: (await app.admin({ group: backend.group })).id },
      { user: frontend.id },
      { token: (await app.token(frontend.group)).id },
    ];

    for (const who of callers) expect(await linkFor(who, draft)).toBeNull();
  });

  it('opens its editor’s drafts, and no other group’s, in REST and GraphQL', async () => {
    const { organization, site } = await previewing();

    const answer = await site.get('posts', DRAFT);

    expect([names(answer.data), answer.headers.get('Cache-Control')]).toEqual([
      ['Ours'],
      'private, no-store',
    ]);
    expect(names(await site.in(organization).read('posts', DRAFT))).toEqual(['Ours']);
    expect(names((await site.graphql('{ posts(status: DRAFT) { name } }')).data.posts)).toEqual([
      'Ours',
    ]);
    expect(await app.visitor.in(organization).read('posts', DRAFT)).toEqual([]);
  });

  it('opens all of one organization’s drafts for staff', async () => {
    const [{ draft }] = [await previewing(), await previewing()];
    const staff = await app.admin({ actions: 'super' });

    const site = withToken(await linkFor({ adminUser: staff.id }, draft));

    expect(names(await site.read('posts', DRAFT))).toEqual(['Ours', 'Theirs']);
  });

  it('signs a draft’s picture, and opens no private type, group or write', async () => {
    const { frontend, draft, site } = await previewing();
    const path = `posts/${draft.documentId}`;
    const memo = (await frontend.create('memos', { name: 'Secret' })).documentId;
    await frontend.update(path, { memo, cover: (await uploaded(frontend, 'cover.txt')).id }, DRAFT);

    const post = await site.read(path, { ...DRAFT, populate: ['cover', 'memo', 'userGroup'] });

    expect([post.memo, post.userGroup]).toEqual([null, null]);
    expect([
      await statusAt(app, post.cover.url),
      await statusAt(app, bare(post.cover.url)),
    ]).toEqual([200, 403]);
    const refused = [
      await site.get('memos'),
      await site.put(path, { name: 'New' }, DRAFT),
      await site.delete(path),
    ];
    expect(refused.map(({ status }) => status)).toEqual([403, 403, 403]);
  });

  it('keeps to the types and locales that the admin role may read', async () => {
    const { frontend, draft, editor, site } = await previewing();
    await frontend.update(
      `posts/${draft.documentId}`,
      { name: 'Nôtre' },
      { ...DRAFT, locale: 'fr' }
    );
    const read = { action: 'plugin::content-manager.explorer.read', subject: uid('post') };
    const inBoth = async () => names(await site.read('posts', { ...DRAFT, locale: '*' }));
    expect(await inBoth()).toEqual(['Nôtre', 'Ours']);

    await app.run(
      async (strapi, where) => {
        const permissions = strapi.db.query('admin::permission');
        const { id, properties } = await permissions.findOne({ where });
        await permissions.update({
          where: { id },
          data: { properties: { ...properties, locales: ['fr'] } },
        });
      },
      { ...read, role: { name: editor.email } }
    );
    expect(await inBoth()).toEqual(['Nôtre']);

    await revoke(app, editor, read);
    expect(await inBoth()).toEqual([]);
  });

  it.each([
    [
      'on another organization’s site',
      async ({ site }) => site.in((await app.acme()).organization),
    ],
    ['if it is altered', async ({ link }) => withToken(link.replace(/\.(\d{13})\./, '.9$1.'))],
    [
      'after its editor is removed',
      async ({ site, editor }) => {
        await app.service('member', 'remove', {
          userGroup: editor.group.documentId,
          adminUser: editor.id,
        });
        return site;
      },
    ],
    [
      'after its editor is deactivated',
      async ({ site, editor }) => {
        await app.run(
          (strapi, id) =>
            strapi.db.query('admin::user').update({ where: { id }, data: { isActive: false } }),
          editor.id
        );
        return site;
      },
    ],
    [
      'while the organization is inactive',
      async ({ site, organization: { documentId } }) => {
        await app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'inactive' } });
        return site;
      },
    ],
  ])('is refused %s', async (_, spoil) => {
    const setting = await previewing();
    expect(await setting.site.read('posts', DRAFT)).toHaveLength(1);

    expect((await (await spoil(setting)).get('posts', DRAFT)).code).toBe('PREVIEW_INVALID');
  });

  it('expires after 30 minutes', async () => {
    const { editor, draft } = await previewing();
    const statusAfter = async (minutes) => {
      const link = await app.run(
        async (strapi, adminUser, minutes, ...args) => {
          const service = (name) => strapi.plugin('multi-tenant').service(name);
          const { now } = Date;
          Date.now = () => now() - minutes * 60_000;
          return service('scope')
            .runAs({ adminUser }, () => service('site').previewUrlOfEntry(...args))
            .finally(() => (Date.now = now));
        },
        ...[editor.id, minutes, uid('post'), draft.documentId]
      );
      return (await withToken(link).get('posts', DRAFT)).status;
    };

    expect([await statusAfter(29), await statusAfter(31)]).toEqual([200, 403]);
  });
});
