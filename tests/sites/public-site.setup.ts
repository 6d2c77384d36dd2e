import { localizedText, relation, text, userGroup } from '../support/schemas';
import { useSharedApp } from '../support/shared-app';
import { siteOf } from '../support/sites';
import { unsigned } from '../support/uploads';

const USER = 'plugin::users-permissions.user';
const image = { type: 'media', multiple: false };
const open = { scoped: true, public: true };

export const app = useSharedApp({
  graphql: true,
  components: { figure: { name: text, image, memo: relation('oneToOne', 'memo') } },
  types: {
    post: {
      tenancy: open,
      draftAndPublish: true,
      attributes: {
        name: text,
        userGroup,
        cover: image,
        author: relation('manyToOne', USER),
        memo: relation('manyToOne', 'memo'),
        related: relation('oneToMany', 'post'),
        tags: relation('manyToMany', 'tag', { inversedBy: 'posts' }),
        blocks: { type: 'dynamiczone', components: ['parts.figure'] },
      },
    },
    faq: {
      tenancy: { ...open, attribute: 'memo' },
      attributes: {
        name: text,
        memo: relation('manyToOne', 'memo'),
        figure: { type: 'component', component: 'parts.figure' },
      },
    },
    page: {
      tenancy: open,
      draftAndPublish: true,
      localized: true,
      attributes: { name: localizedText, userGroup },
    },
    banner: { tenancy: open, single: true, attributes: { name: text, userGroup } },
    memo: { tenancy: { scoped: true }, attributes: { name: text, userGroup, scan: image } },
    tag: {
      attributes: { name: text, posts: relation('manyToMany', 'post', { mappedBy: 'tags' }) },
    },
  },
  files: {
    'src/index.js': {
      register({ strapi }) {
        const post = strapi.contentType('api::post.post');
        post.options.populateCreatorFields = true;
        post.attributes.createdBy.private = false;
      },
    },
  },
});

export const DRAFT = { status: 'draft' };
export const upload = async (who, name) => (await who.upload(name)).body[0].id;

export let acme, globex, tag, live, draft, files, strangers;
let editor, memo, faq;

beforeAll(async () => {
  [acme, globex] = [await siteOf(app, 'acme'), await siteOf(app, 'globex')];
  const { owner } = acme;
  files = {};
  for (const name of ['cover', 'figure', 'upcoming', 'scan', 'unused'])
    files[name] = await upload(owner, name);
  tag = await owner.create('tags', { name: 'News' });
  memo = await owner.create('memos', { name: 'Secret', scan: files.scan });
  const tags = [tag.documentId];
  draft = await owner.create('posts', { name: 'Upcoming', cover: files.upcoming, tags }, DRAFT);
  const other = await owner.create('posts', { name: 'Other' });
  live = await owner.create('posts', {
    name: 'Live',
    tags,
    cover: files.cover,
    author: owner.id,
    memo: memo.documentId,
    related: [other.documentId, draft.documentId],
    blocks: [{ __component: 'parts.figure', image: files.figure, memo: memo.documentId }],
  });
  await owner.update(`posts/${live.documentId}`, { name: 'Live, edited' }, DRAFT);
  faq = await owner.create('faqs', { name: 'Why', memo: memo.documentId, figure: { name: 'One' } });
  await owner.update('banner', { name: 'Acme' });
  await globex.owner.update('banner', { name: 'Globex' });
  const cover = await upload(globex.owner, 'rival');
  await globex.owner.create('posts', { name: 'Rival', tags, cover });
  editor = await app.admin({ group: acme.group });
  await app.run(
    (strapi, id) =>
      strapi.db.connection('posts').update({ created_by_id: id }).where({ name: 'Live' }),
    editor.id
  );
  strangers = {
    'a visitor': app.visitor,
    'another organization’s owner': globex.owner,
    'an unbound token': await app.token(),
    'another organization’s token': await app.token(globex.group),
  };
});

export async function writes(caller) {
  const post = `posts/${live.documentId}`;
  const act = (strapi, action, documentId) =>
    strapi.documents('api::post.post')[action]({ documentId });
  const answers = [
    await caller.put(post, { name: 'Mine' }),
    await caller.put(`faqs/${faq.documentId}`, { name: 'Mine', figure: { name: 'Mine' } }),
    await caller.delete(post),
    await caller.delete(`faqs/${faq.documentId}`),
    await caller.delete(`upload/files/${files.cover}`),
  ];
  // To a member who cannot see the draft, this is a missing document, for which Strapi does nothing.
  await caller.attempt(act, 'discardDraft', live.documentId);
  return [...answers, await caller.attempt(act, 'unpublish', live.documentId)];
}

export async function expectUnchanged(attempt) {
  const snapshot = async () => [
    await acme.owner.read('posts', { populate: '*', sort: 'name' }),
    await acme.owner.read('posts', { populate: '*', sort: 'name', ...DRAFT }),
    await acme.owner.read('faqs', { populate: '*' }),
    await acme.owner.read('banner'),
  ];
  const before = unsigned(await snapshot());
  await attempt();
  expect(unsigned(await snapshot())).toEqual(before);
}
