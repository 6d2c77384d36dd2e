import { uid } from '../support/schemas';
import { app, site } from './production-site.setup';

it('previews an entry on its own organization’s site, for those who reach it', async () => {
  const [own, other] = [await site(), await site()];
  const { documentId } = await own.owner.create('posts', {}, { status: 'draft' });
  const tag = await own.owner.create('tags', {});
  const preview = async (admin, type = 'post', entry = documentId) =>
    (await admin.get(`/content-manager/preview/url/${uid(type)}`, { documentId: entry })).data?.url;
  const staff = await app.admin({ actions: 'super' });

  const url = `https://${own.slug}.sites.test/posts/${documentId}`;
  expect(await preview(staff)).toBe(url);
  expect(await preview(await app.admin({ group: own.group }))).toBe(url);
  expect(await preview(await app.admin({ group: other.group }))).toBeFalsy();
  expect(await preview(staff, 'tag', tag.documentId)).toBeFalsy();
});
