import { useApp } from '../support/app';
import { addFrench } from '../support/locales';
import { localizedText, text, uid, userGroup } from '../support/schemas';

const picture = { type: 'media', multiple: false };

const app = useApp({
  components: { spec: { name: text, picture } },
  types: {
    product: {
      tenancy: { scoped: true },
      localized: true,
      attributes: {
        userGroup,
        name: localizedText,
        flyer: { ...picture, pluginOptions: localizedText.pluginOptions },
        sku: text,
        cover: picture,
        spec: { type: 'component', component: 'parts.spec' },
      },
    },
  },
});

beforeAll(() => addFrench(app));

async function memberWith({ organization, frontend }, locales) {
  const user = await app.user();
  const { documentId: customRole } = await app.service('role', 'create', {
    organization: organization.documentId,
    name: locales.join(),
    permissions: [
      { actions: ['read'] },
      { actions: ['create', 'update'], locales },
      { actions: ['create'], types: ['plugin::upload.file'] },
    ],
  });
  await app.service('member', 'add', {
    userGroup: frontend.group.documentId,
    user: user.id,
    customRole,
  });
  return user;
}

it('keeps a translator from changing a shared field by any way of writing', async () => {
  const acme = await app.acme();
  const { documentId } = await acme.frontend.create('products', { sku: 'A', spec: { name: 'A' } });
  const { id, spec } = await acme.frontend.update(
    `products/${documentId}`,
    { name: 'Un', spec: { name: 'A' } },
    { locale: 'fr', populate: 'spec' }
  );
  const product = uid('product');
  const [file] = (await acme.frontend.upload('other.txt')).body;
  const untranslated = await acme.frontend.create('products', { sku: 'A' });

  async function attempts(who) {
    const upload = (ref, refId, field) => who.upload('a.txt', { ref, refId, field });
    const update = (uid, id, data) =>
      who.attempt((strapi, uid, query) => strapi.db.query(uid).update(query), uid, {
        where: { id },
        data,
      });
    const answers = [
      await upload(product, id, 'flyer'),
      await update(product, id, { name: 'Deux', sku: 'A' }),
      await upload(product, id, 'cover'),
      await upload('parts.spec', spec.id, 'picture'),
      await update(product, id, { sku: 'B' }),
      await update('parts.spec', spec.id, { name: 'B' }),
      await who.attempt(
        (strapi, uid, id, cover) => strapi.db.query(uid).updateRelations(id, { cover }),
        product,
        id,
        file.id
      ),
      await who.attempt(
        (strapi, uid, documentId) =>
          strapi.documents(uid).create({ locale: 'fr', data: { documentId, sku: 'B' } }),
        product,
        untranslated.documentId
      ),
    ];
    return answers.map(({ status, code }) => (status < 300 ? 'ok' : code));
  }

  expect(await attempts(await memberWith(acme, ['fr']))).toEqual([
    'ok',
    'ok',
    ...Array(6).fill('ROLE_TOO_LOW'),
  ]);
  expect(
    await acme.frontend.read(`products/${documentId}`, {
      locale: 'fr',
      populate: ['cover', 'spec'],
    })
  ).toMatchObject({ sku: 'A', cover: null, spec: { name: 'A' } });
  expect(await attempts(await memberWith(acme, ['en', 'fr']))).toEqual(Array(8).fill('ok'));
});
