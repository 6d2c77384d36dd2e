import { act } from '../../support/act';
import { app } from '../documents.setup';

describe('a foreign document', () => {
  it('is untouched by every action', async () => {
    const { frontend, backend } = await app.acme();
    const { documentId } = await backend.create('pages', { name: 'page' });
    await backend.update(`pages/${documentId}`, { name: 'draft' }, { status: 'draft' });
    const rows = () => app.run((strapi) => strapi.db.connection('pages'));
    const before = await rows();

    for (const action of ['publish', 'unpublish', 'discardDraft', 'clone', 'delete']) {
      expect((await act(frontend, 'page', action, { documentId })).entries).toEqual([]);
    }
    expect(
      (await frontend.put(`pages/${documentId}`, { name: 'x' }, { locale: 'fr' })).status
    ).toBe(404);
    const smuggled = await frontend.attempt(
      (strapi, documentId) =>
        strapi.db.query('api::page.page').create({ data: { documentId, locale: 'fr' } }),
      documentId
    );

    expect(smuggled.code).toBe('OUT_OF_REACH');
    expect(await rows()).toEqual(before);
    expect((await act(backend, 'page', 'publish', { documentId })).entries).toHaveLength(1);
  });

  it('is untouched by db.query', async () => {
    const { frontend, backend } = await app.acme();
    const [own, foreign] = [
      await frontend.create('projects', { name: 'own' }),
      await backend.create(
        'projects',
        { name: 'foreign', pointer: { name: 'part' } },
        { populate: 'pointer' }
      ),
    ];
    const query = (method, ...args) =>
      frontend.attempt(
        (strapi, method, args) => strapi.db.query('api::project.project')[method](...args),
        method,
        args
      );

    expect(
      (await query('updateMany', { where: {}, data: { name: 'changed' } })).body.result
    ).toEqual({ count: 1 });
    expect(
      (await query('update', { where: { id: foreign.id }, data: { name: 'x' } })).body.result
    ).toBeNull();
    expect((await query('delete', { where: { id: foreign.id } })).body.result).toBeNull();
    expect(
      (await query('updateRelations', foreign.id, { userGroup: frontend.group.id })).status
    ).toBe(403);
    expect(
      (await query('update', { where: { id: own.id }, data: { documentId: foreign.documentId } }))
        .status
    ).toBe(400);
    expect(
      (await query('update', { where: { id: own.id }, data: { pointer: foreign.pointer.id } }))
        .status
    ).toBe(400);
    await frontend.run(
      (strapi, id) =>
        strapi.db.query('parts.pointer').update({ where: { id }, data: { name: 'x' } }),
      foreign.pointer.id
    );
    expect((await query('createMany', { data: [{ name: 'a' }, { name: 'b' }] })).status).toBe(200);
    expect(
      (await query('deleteMany', { where: { pointer: { name: 'part' } } })).body.result
    ).toEqual({ count: 0 });
    expect((await query('deleteMany', {})).body.result).toEqual({ count: 3 });

    expect(await backend.read('projects', { populate: 'pointer' })).toMatchObject([
      { name: 'foreign', pointer: { name: 'part' } },
    ]);
  });
});
