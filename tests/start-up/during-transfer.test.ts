import { useApp } from '../support/app';
import { names } from '../support/client';
import { refused } from '../support/refusals';
import { scoped, uid } from '../support/schemas';

const ORGANIZATIONS = 'multi-tenant/organizations';

const app = useApp({ ...scoped, config: { selfService: true } });

describe('while another app pulls from this one, with lifecycles switched off', () => {
  beforeAll(() =>
    app.run(async (strapi) => {
      const { providers } = process.mainModule.require('@strapi/data-transfer').strapi;
      globalThis.source = providers.createLocalStrapiSourceProvider({
        getStrapi: () => strapi,
        autoDestroy: false,
      });
      await globalThis.source.bootstrap();
    })
  );

  afterAll(() => app.run(() => globalThis.source.close()));

  it('a sign-up gets a slug, and cannot take one that is in use', async () => {
    const [first, second] = [await app.user(), await app.user()];

    const { slug } = await first.create(ORGANIZATIONS, { name: 'Initech' });
    const twin = await second.post(ORGANIZATIONS, { name: 'Twin', slug: 'initech' });

    expect([slug, twin.code]).toEqual(['initech', 'SLUG_TAKEN']);
  });

  it('an entry that unscoped code creates has its owner at once, and is checked', async () => {
    const { frontend, rival } = await app.acme();
    const theirs = await rival.create('projects', { name: 'Theirs' });
    const create = (data) =>
      app.documents(uid('project'), 'create', {
        data: { userGroup: frontend.group.documentId, ...data },
      });

    await create({ name: 'From a job' });

    expect(names(await frontend.read('projects'))).toEqual(['From a job']);
    await expect(create({ related: [theirs.documentId] })).rejects.toMatchObject(
      refused('LINK_ACROSS_ORGANIZATIONS')
    );
  });
});
