import { config, env, files } from '../fixtures/layout-2/app.cjs';
import { populate } from '../fixtures/layout-2/make/copies.cjs';
import { names } from '../support/client';
import { useStoredApp } from './stored-app';
import { describeStoredDatabase } from './stored-database';

// The upgrade comes together with a schema change, after which Strapi deletes links without a type.
const BANNER = 'src/components/parts/banner.json';
const extra = {
  collectionName: 'components_extra',
  info: { displayName: 'extra' },
  attributes: {},
};
const banner = JSON.parse(files[BANNER]);
banner.attributes.extra = { type: 'component', component: 'parts.extra' };
const changed = {
  [BANNER]: JSON.stringify(banner),
  'src/components/parts/extra.json': JSON.stringify(extra),
};

const stored = useStoredApp('layout-2', { config, env, files: { ...files, ...changed } });
const { app, as, keys, path } = stored;

const read = async (caller, route, query) => (await as(caller)).read(route, query);

const outline = ({ name, banners }) => (banners ? `${name}(${banners.map(outline)})` : name);
const partsOf = ({ hero, chapters, body }) => [hero ?? [], chapters, body].flat();

async function outlines(caller, status) {
  const articles = await read(caller, 'articles', { status, populate });
  return Object.fromEntries(articles.map((one) => [one.name, partsOf(one).map(outline).join(' ')]));
}

const BODY = 'Zone(Zone A,Zone B) Last';
const WHOLE = `Hero One(One A,One B) Two(Two A,Two B) ${BODY}`;
const SAVED = WHOLE.replace('Hero', 'Edited hero');
const REORDERED = `Edited hero Two(Two B,Two A) One(One B,One A) ${BODY}`;
// Discarding made the published duplicates the draft's own, and nothing tells them from an editor's.
const DOUBLED = expect.stringMatching(/^Edited hero ((One|Two)\([^)]*\) ){3,4}Zone/);

const inBoth = {
  ...{ Untouched: WHOLE, Published: WHOLE, Discarded: WHOLE, Cloned: WHOLE, Target: '' },
  'Saved and published': SAVED,
  'Reordered and published': REORDERED,
  'Reordered, published and discarded': DOUBLED,
};

async function expectMended(caller) {
  expect(await outlines(caller, 'draft')).toEqual({
    ...inBoth,
    ...{ Saved: SAVED, 'Saved twice': SAVED, Reordered: REORDERED },
    ...{ Unpublished: WHOLE, Clone: WHOLE },
  });
  expect(await outlines(caller, 'published')).toEqual({
    ...inBoth,
    ...{ Saved: WHOLE, 'Saved twice': WHOLE, Reordered: WHOLE },
  });
  expect(await faults()).toEqual({ untyped: 0, twice: 0, detached: 0, notLinkedOnce: 0 });
}

const faults = () =>
  app.database.use(async (db) => {
    const links = [...(await db('articles_cmps')), ...(await db('components_chapter_cmps'))];
    const held = links.map((link) => `${link.component_type} ${link.cmp_id}`);
    const idsOf = (name) => db(`components_${name}`).pluck('id');
    const [banners, chapters] = [await idsOf('banner'), await idsOf('chapter')];
    const all = [
      ...banners.map((id) => `parts.banner ${id}`),
      ...chapters.map((id) => `parts.chapter ${id}`),
    ];
    const linked = await db('components_banner_article_lnk').pluck('banner_id');
    return {
      untyped: links.filter((link) => link.component_type === null).length,
      twice: held.length - new Set(held).size,
      detached: all.filter((key) => !held.includes(key)).length,
      notLinkedOnce: banners.filter((id) => linked.filter((one) => one === id).length !== 1).length,
    };
  });

describe('copies with components', () => {
  it('have no duplicates where they were saved or published', () => expectMended('edited'));

  it.each(['draft', 'published'])(
    'get back what a schema change took from a %s',
    async (status) => {
      expect(await outlines('stripped', status)).toEqual(await outlines('template', status));
    }
  );

  it.each(['stripped', 'edited'])(
    'link in %s to one file and one version, their own',
    async (name) => {
      for (const status of ['draft', 'published']) {
        const articles = await read(name, 'articles', { status, populate });
        const banners = articles.flatMap(partsOf).flatMap((part) => part.banners ?? part);
        const target = articles.find((one) => one.name === 'Target');

        expect([...new Set(banners.map(({ article }) => article.id))]).toEqual([target.id]);
        expect(new Set(banners.map(({ image }) => image.id)).size).toBe(1);
      }
    }
  );
});

describe('files and people, which all tenants shared', () => {
  const listed = async (caller, route) => (await (await as(caller)).get(route)).body;

  it('gives each file to the one organization that uses it, or else to its uploader’s', async () => {
    const filesOf = async (caller) => names(await listed(caller, 'upload/files'));

    expect(await filesOf('owner')).toEqual(['contract.txt', 'logo.png', 'photo.png']);
    expect(await filesOf('rival')).toEqual(['unused.txt']);
    expect(await filesOf('stripped')).toEqual(['banner.txt']);
  });

  it('lists only the people of the caller’s organization', async () => {
    const people = await listed('rival', 'users');

    expect(people.map(({ username }) => username).sort()).toEqual(['consultant', 'rival']);
  });
});

describeStoredDatabase(stored, {
  narrowed: ({ caller, path: route }) =>
    caller !== 'platform-token' && /^(users|upload\/files)\?/.test(route),
  ownerless: { 'api::project.project': 1, 'plugin::upload.file': 2, 'plugin::upload.folder': 1 },
  webhookEvents: 15,
  // An archive has only the folders that its organization owned.
  folders: { archived: [], acme: ['API Uploads', 'Contracts', 'Signed'], globex: [] },
  moreWrites() {
    it('lets the join link admit one more account', async () => {
      const accept = async (name) =>
        (await as(name)).post('multi-tenant/invitations/accept', {
          token: keys.invitations.joinLink,
        });

      expect((await accept('copy')).data).toMatchObject({ role: 'viewer' });
      expect((await accept('restored')).status).toBeGreaterThanOrEqual(400);
    });

    it('keeps a contributor from publishing, and an organization’s token to its own entries', async () => {
      expect((await (await as('contributor')).post('articles', {})).code).toBe('ROLE_TOO_LOW');
      expect(names(await read('own-token', 'prices'))).toEqual(['globex price']);
    });

    it('imports whole what the release exported from a damaged copy', async () => {
      await app.service('organization', 'purge', { organization: keys.organizations.edited });

      const report = await app.service('transfer', 'import', {
        file: path('edited.tar.gz'),
        allowAdditions: true,
      });

      expect(report.lostLinks).toEqual([]);
      await expectMended('edited');
    });
  },
});
