import { withApp } from '../support/app';
import { names } from '../support/client';
import { relation, text, userGroup } from '../support/schemas';

const migration = {
  async up() {
    const notes = globalThis.strapi.documents('api::note.note');
    const named = (name) => notes.findFirst({ filters: { name } });
    await notes.delete({ documentId: (await named('obsolete')).documentId });
    await notes.update({
      documentId: (await named('old')).documentId,
      data: { name: 'renamed' },
      status: 'published',
    });
    const { documentId: desk } = await globalThis.strapi.documents('api::desk.desk').findFirst();
    await notes.create({ data: { name: 'added', desk }, status: 'published' });
  },
};

it('lets a migration write the documents of a type in the deploy that scopes it', async () => {
  const desk = { tenancy: { scoped: true }, attributes: { name: text, userGroup } };
  const note = {
    draftAndPublish: true,
    attributes: { name: text, desk: relation('manyToOne', 'desk') },
  };
  await withApp({ types: { desk, note } }, async (app) => {
    await app.start();
    const { frontend, rival } = await app.acme();
    const { documentId } = await frontend.create('desks', {});
    for (const name of ['obsolete', 'old'])
      await frontend.create('notes', { name, desk: documentId });

    await app.start({
      types: { desk, note: { ...note, tenancy: { scoped: true, attribute: 'desk' } } },
      files: { 'database/migrations/1-tidy.js': migration },
    });

    expect(names(await frontend.read('notes'))).toEqual(['added', 'renamed']);
    expect(await rival.read('notes')).toEqual([]);
  });
});
