import { names } from '../support/client';
import { panel } from '../support/editors';
import { itWith } from '../support/features';
import { uid } from '../support/schemas';
import {
  app,
  assign,
  define,
  DRAFT,
  FRENCH,
  inCode,
  inQuery,
  only,
  outcome,
  TRANSLATOR,
  url,
  userWith,
} from './roles.setup';

/** Without this, a new locale would empty the shared blocks, which a translator is refused. */
const itCopying = itWith('componentsInNewLocales');

const NO = 'ROLE_TOO_LOW';
const blocksNamed = (name) => [{ __component: 'parts.pointer', name }];

let organization, frontend, translator, page, documentId;

beforeEach(async () => {
  ({ organization, frontend } = await app.acme());
  translator = await userWith(organization, frontend.group, TRANSLATOR);
  page = await frontend.create('pages', { name: 'Hello', blocks: blocksNamed('Shared') });
  ({ documentId } = page);
});

/** All locales share a page's blocks. */
const versions = () =>
  app.run(async (strapi, documentId) => {
    const rows = await strapi.db
      .query('api::page.page')
      .findMany({ where: { documentId }, populate: ['blocks'] });
    return rows
      .map(
        (row) =>
          `${row.locale} ${row.publishedAt ? 'live' : 'draft'} ${row.name} ${row.blocks[0]?.name}`
      )
      .sort();
  }, documentId);

const ENGLISH = ['en draft Hello Shared', 'en live Hello Shared'];

describe('a translator', () => {
  itCopying('adds, changes and publishes their locale', async () => {
    await translator.update(url('pages', page), { name: 'Salut' }, FRENCH);
    await translator.update(
      url('pages', page),
      { name: 'Bonjour', blocks: blocksNamed('Shared') },
      { locale: 'fr' }
    );

    expect(await versions()).toEqual([
      ...ENGLISH,
      'fr draft Bonjour Shared',
      'fr live Bonjour Shared',
    ]);
  });

  itCopying('changes no other locale, and no type without locales', async () => {
    const french = await translator.update(url('pages', page), { name: 'Salut' }, FRENCH);
    const answers = [
      await translator.put(url('pages', page), { name: 'No' }, DRAFT),
      await translator.post('pages', { name: 'No' }, DRAFT),
      await translator.post('projects', { name: 'No' }),
      await inCode(translator, 'page', 'publish', { documentId, locale: '*' }),
      await inCode(translator, 'page', 'unpublish', { documentId, locale: 'en' }),
      await inCode(translator, 'page', 'discardDraft', { documentId, locale: 'en' }),
      await inCode(translator, 'page', 'discardDraft', { documentId, locale: 'fr' }),
      await inCode(translator, 'page', 'clone', { documentId, locale: 'en' }),
      await inQuery(translator, 'page', 'updateMany', {
        where: { documentId },
        data: { name: 'No' },
      }),
      await inQuery(translator, 'page', 'update', {
        where: { id: french.id },
        data: { locale: 'en' },
      }),
      await inQuery(translator, 'page', 'create', { data: { locale: 'en', publishedAt: null } }),
    ];

    expect(answers.map(outcome)).toEqual(answers.map(() => NO));
    expect(answers[0].error.message).toContain('in the locale "en"');
    expect(await versions()).toEqual([...ENGLISH, 'fr draft Salut Shared']);
  });

  itCopying(
    'cannot change a field that other locales share, but can in an entry that has only theirs',
    async () => {
      const change = { name: 'Salut', blocks: blocksNamed('Changed') };
      const asNew = await translator.put(url('pages', page), change, FRENCH);
      await translator.update(url('pages', page), { name: 'Salut' }, FRENCH);
      const asOld = await translator.put(url('pages', page), change, FRENCH);
      const own = await translator.create('pages', { name: 'Seul' }, FRENCH);

      for (const { error } of [asNew, asOld])
        expect(error.details).toMatchObject({ code: NO, attributes: ['blocks'] });
      expect(await versions()).toEqual([...ENGLISH, 'fr draft Salut Shared']);
      expect(outcome(await translator.put(url('pages', own), change, FRENCH))).toBe('ok');
    }
  );

  itCopying(
    'does not publish someone else’s draft of a shared field in another locale',
    async () => {
      await translator.update(url('pages', page), { name: 'Salut' }, FRENCH);
      await frontend.update(url('pages', page), { blocks: blocksNamed('Pending') }, DRAFT);

      await translator.update(url('pages', page), { name: 'Bonjour' }, { locale: 'fr' });

      expect(await versions()).toContain('en live Hello Shared');
    }
  );
});

itCopying('copies a shared field for a role that updates every locale of the entry', async () => {
  const who = await userWith(organization, frontend.group, [
    { actions: ['update'], locales: ['en', 'fr'] },
  ]);
  await translator.update(url('pages', page), { name: 'Salut' }, FRENCH);

  await who.update(url('pages', page), { blocks: blocksNamed('Changed') }, FRENCH);

  expect(await versions()).toEqual([
    'en draft Hello Changed',
    'en live Hello Shared',
    'fr draft Salut Changed',
  ]);
});

itCopying(
  'hides the locales that a role does not read, and leaves them when it deletes',
  async () => {
    await translator.update(url('pages', page), { name: 'Salut' }, FRENCH);
    const who = await userWith(organization, frontend.group, [
      { actions: ['create', 'update', 'publish', 'delete'], locales: ['fr'] },
    ]);

    expect(await who.read('pages', DRAFT)).toEqual([]);
    expect(await who.read('pages', { ...FRENCH, populate: 'localizations' })).toMatchObject([
      { name: 'Salut', localizations: [] },
    ]);
    expect(outcome(await who.put(url('pages', page), { name: 'No' }, DRAFT))).toBe(NO);
    expect(outcome(await inCode(who, 'page', 'publish', { documentId, locale: 'en' }))).toBe(NO);
    await inCode(who, 'page', 'delete', { documentId, locale: '*' });
    expect(await versions()).toEqual(ENGLISH);
  }
);

describe('the admin panel', () => {
  async function editorWith(permissions) {
    const editor = await app.admin();
    await assign(editor, frontend.group, await define(organization, permissions), 'adminUser');
    return panel(editor);
  }

  itCopying('lets a translator translate, and offers nothing else', async () => {
    const editor = await editorWith([only('page', 'read'), TRANSLATOR[1]]);
    await frontend.create('projects', { name: 'Hidden' });
    const offered = (await editor.read('/admin/users/me/permissions'))
      .filter(
        ({ action, subject }) =>
          [uid('page'), uid('project')].includes(subject) ||
          /upload\.(read|assets\.(create|update))/.test(action)
      )
      .map(
        ({ action, subject, properties }) =>
          `${action.split('.').pop()} ${subject} ${properties.locales}`
      );

    expect(offered.sort()).toEqual([
      'create api::page.page fr',
      'publish api::page.page fr',
      'read api::page.page en,fr',
      'update api::page.page fr',
    ]);
    expect(await editor.list('project')).toEqual([]);
    const listed = await editor.list('page');
    expect([names(listed), listed[0].tenancy.may]).toEqual([
      ['Hello'],
      ['create', 'update', 'publish'],
    ]);
    expect(
      outcome(await editor.act('page', page, 'publish', { locale: 'fr', name: 'Salut' }))
    ).toBe('ok');
    expect(outcome(await editor.save('page', page, { name: 'No' }))).toBe(NO);
    expect(outcome(await editor.bulk('page', 'bulkDelete', [page]))).toBe(NO);
    expect(await versions()).toEqual([...ENGLISH, 'fr draft Salut Shared', 'fr live Salut Shared']);
  });
});
