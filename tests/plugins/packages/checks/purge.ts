import { app, ok, PAGE, rowsOf, twoSites } from './site.setup';

const TYPES = [
  'navigation.navigation',
  'comments.comment',
  'webtools.url-alias',
  'publisher.action',
];

const counts = () =>
  Promise.all(TYPES.map(async (type) => (await rowsOf(`plugin::${type}`)).length));

async function fill({ editor, owner, published }) {
  const { documentId } = await published('Home');
  await ok(editor.post('/navigation', { name: 'Main', visible: true }));
  await ok(owner.send('POST', `comments/${PAGE}:${documentId}`, { body: { content: 'Hello' } }));
  const action = { entitySlug: PAGE, entityId: documentId, mode: 'unpublish' };
  await ok(editor.post('/publisher/actions', { data: { ...action, executeAt: '2099-01-01' } }));
}

it('purges one organization’s entries of all the plugins, and no others', async () => {
  const { acme, globex } = await twoSites();
  await fill(globex);
  const before = await counts();
  await fill(acme);
  expect(await counts()).toEqual(before.map((count) => count + 1));

  await app.run((strapi, organization) => {
    const tenancy = strapi.plugin('multi-tenant');
    const purge = () => tenancy.service('organization').purge({ organization });
    return tenancy.service('scope').runUnscoped(purge);
  }, acme.documentId);
  expect(await counts()).toEqual(before);
});
