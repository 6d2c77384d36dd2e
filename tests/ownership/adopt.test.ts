import { names } from '../support/client';
import { FILE, FOLDER } from '../support/fixtures';
import { uid } from '../support/schemas';
import {
  app,
  create,
  newFile,
  newFolder,
  ownership,
  PAGE,
  placeOf,
  PROJECT,
  TASK,
  to,
} from './ownership.setup';

describe('adopt', () => {
  it('gives a group every version and locale of ownerless entries, and nobody else’s entries', async () => {
    const { frontend, backend, rival } = await app.acme();
    await app.run((strapi) =>
      strapi.plugin('i18n').service('locales').create({ code: 'fr', name: 'French' })
    );
    const page = await create(PAGE, { name: 'Old' }, { status: 'published' });
    await app.documents(PAGE, 'update', {
      documentId: page.documentId,
      locale: 'fr',
      data: { name: 'Vieux' },
    });
    await rival.create('pages', { name: 'Theirs' });
    const input = { contentType: PAGE, ...to(frontend) };

    expect(await ownership('adopt', { ...input, dryRun: true })).toEqual({
      moved: { [PAGE]: 1 },
      skipped: [],
    });
    expect(await frontend.read('pages')).toEqual([]);

    expect((await ownership('adopt', input)).moved).toEqual({ [PAGE]: 1 });
    expect(names(await frontend.read('pages'))).toEqual(['Old']);
    expect(names(await frontend.read('pages', { locale: 'fr', status: 'draft' }))).toEqual([
      'Vieux',
    ]);
    expect(await backend.read('pages')).toEqual([]);
    expect(names(await rival.read('pages'))).toEqual(['Theirs']);
    expect((await ownership('adopt', input)).moved).toEqual({});
  });

  it('brings dependants along, and hangs those without a parent on a given one', async () => {
    const { frontend } = await app.acme();
    const project = await create(PROJECT, { name: 'Old' });
    await create(TASK, { name: 'Follows', project: project.documentId }, { status: 'published' });
    await create(TASK, { name: 'Loose' }, { status: 'published' });

    await expect(ownership('adopt', { contentType: TASK, ...to(frontend) })).rejects.toThrow(
      /"parent".*api::project.project/
    );
    expect((await ownership('adopt', { contentType: PROJECT, ...to(frontend) })).moved).toEqual({
      [PROJECT]: 1,
      [TASK]: 1,
    });
    await ownership('adopt', { contentType: TASK, parent: project.documentId });

    expect(names(await frontend.read('tasks'))).toEqual(['Follows', 'Loose']);
  });

  it('skips and lists an entry that is linked to another organization', async () => {
    const { frontend, rival } = await app.acme();
    const theirs = await rival.create('projects', { name: 'Theirs' });
    await create(PROJECT, { name: 'Free' });
    const tied = await create(PROJECT, { name: 'Tied', related: [theirs.documentId] });

    for (const dryRun of [true, false]) {
      expect(
        await ownership('adopt', { contentType: PROJECT, ...to(frontend), dryRun })
      ).toMatchObject({
        moved: { [PROJECT]: 1 },
        skipped: [{ documentId: tied.documentId, code: 'LINK_ACROSS_ORGANIZATIONS' }],
      });
    }
    expect(names(await frontend.read('projects'))).toEqual(['Free']);
    await ownership('adopt', { contentType: PROJECT, ...to(rival) });
    expect(names(await rival.read('projects'))).toEqual(['Theirs', 'Tied']);
  });

  it('keeps what it has done when interrupted, and finishes when run again', async () => {
    const { frontend } = await app.acme();
    const total = async () => (await frontend.get('projects')).body.meta.pagination.total;
    await app.run(async (strapi) => {
      const rows = Array.from({ length: 620 }, (_, n) => ({
        document_id: `bulk${n}`,
        name: 'Bulk',
        published_at: new Date(),
      }));
      await strapi.db.connection.batchInsert('projects', rows, 200);
    });
    const input = { contentType: PROJECT, ...to(frontend) };

    const interrupted = app.run(
      (strapi, input) =>
        strapi
          .plugin('multi-tenant')
          .service('ownership')
          .adopt({
            ...input,
            onProgress() {
              throw new Error('Interrupted');
            },
          }),
      input
    );
    await expect(interrupted).rejects.toThrow('Interrupted');
    expect(await total()).toBe(500);

    expect((await ownership('adopt', input)).moved).toEqual({ [PROJECT]: 120 });
    expect(await total()).toBe(620);
  });

  it('takes files and folders together, and leaves a file that another organization uses', async () => {
    const { frontend, rival } = await app.acme();
    const folder = await newFolder('Old');
    const [free, used] = [await newFile('free', folder), await newFile('used', folder)];
    await create(PROJECT, { ...to(rival), cover: used.id });

    const { moved, skipped } = await ownership('adopt', { contentType: FILE, ...to(frontend) });

    expect(moved).toEqual({ [FOLDER]: 1, [FILE]: 1 });
    expect(skipped).toMatchObject([{ documentId: used.documentId }]);
    expect(await placeOf(FILE, free)).toEqual({ group: 'Frontend', in: 'Old', path: folder.path });
    expect(await placeOf(FILE, used)).toEqual({ path: '/' });
    await ownership('adopt', { contentType: FILE, ...to(rival) });
  });

  it('refuses bad input with a message that says what to give', async () => {
    const { frontend } = await app.acme();

    await expect(ownership('adopt', { contentType: uid('tag'), ...to(frontend) })).rejects.toThrow(
      /not an owned.*api::project.project/
    );
    await expect(
      ownership('adopt', { contentType: PROJECT, userGroup: 'missing' })
    ).rejects.toThrow(/no user group/);
    await expect(ownership('adopt', { contentType: PROJECT })).rejects.toThrow(/"userGroup"/);
  });

  it('leaves nothing for the audit to find', async () => {
    expect((await app.service('audit', 'run')).findings).toEqual([]);
  });
});
