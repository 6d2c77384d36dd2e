import { act } from '../../support/act';
import { names } from '../../support/client';
import { queryAs } from '../../support/queries';
import { uid } from '../../support/schemas';
import { app } from '../host-app.setup';

const NOTE = uid('note');

describe('a polymorphic link whose target was deleted', () => {
  async function dangling(type) {
    const { frontend } = await app.acme();
    const [target, other] = [
      await frontend.create(`${type}s`, {}, { status: 'draft' }),
      await frontend.create('notes', { name: 'other' }),
    ];
    const note = await frontend.create('notes', {});
    const point = (subject) =>
      queryAs(frontend, NOTE, 'update', {
        where: { id: note.id },
        data: { subject },
        populate: ['subject'],
      });
    await point({ __type: uid(type), id: target.id });
    expect((await frontend.delete(`${type}s/${target.documentId}`)).status).toBe(204);
    return { frontend, note, other, point };
  }

  describe.each(['note', 'booking', 'pin'])('to a %s', (type) => {
    it('reads as empty, and lets its entry be saved, cloned and deleted', async () => {
      const { frontend, note } = await dangling(type);
      const path = `notes/${note.documentId}`;

      expect(
        (await frontend.update(path, { name: 'saved' }, { populate: '*' })).subject
      ).toBeNull();
      await act(frontend, 'note', 'clone', { documentId: note.documentId, data: { name: 'copy' } });
      expect((await frontend.delete(path)).status).toBe(204);
      expect(names(await frontend.read('notes'))).toEqual(['copy', 'other']);
    });

    it('can be replaced and emptied', async () => {
      const { other, point } = await dangling(type);

      expect((await point({ __type: NOTE, id: other.id })).subject.name).toBe('other');
      expect((await point(null)).subject).toBeNull();
    });
  });
});

it('empties the polymorphic links that the caller sees, and keeps the hidden ones', async () => {
  const { head, frontend, backend } = await app.acme();
  for (const owner of [frontend, backend]) {
    const subject = { __type: NOTE, id: (await owner.create('notes', { name: 'target' })).id };
    const data = { name: 'holder', userGroup: frontend.group.id, subject };
    await queryAs(head, NOTE, 'create', { data });
  }
  const where = { name: 'holder' };

  await queryAs(frontend, NOTE, 'updateMany', { where, data: { subject: null } });

  const holders = await queryAs(head, NOTE, 'findMany', { where, populate: ['subject'] });
  expect(holders.map(({ subject }) => subject?.name)).toEqual([undefined, 'target']);
});

it('adopts entries whose relation or JSON is marked unique, which Strapi ignores', async () => {
  const { frontend } = await app.acme();
  for (const name of ['a', 'b'])
    await app.documents(NOTE, 'create', { data: { name, extra: { same: true } } });

  await app.service('ownership', 'adopt', {
    contentType: NOTE,
    userGroup: frontend.group.documentId,
  });

  expect(names(await frontend.read('notes'))).toEqual(['a', 'b']);
});

it('lets the app order and count the query builder’s knex query', async () => {
  const { frontend, rival } = await app.acme();
  for (const name of ['b', 'c', 'a']) await frontend.create('notes', { name });
  await rival.create('notes', { name: 'foreign' });

  const [rows, [{ total }]] = await frontend.run(async ({ db }, uid) => {
    const query = () => db.queryBuilder(uid).select('name').getKnexQuery();
    return [
      await query().orderBy('name', 'desc'),
      await query().clearSelect().count({ total: '*' }),
    ];
  }, NOTE);

  expect([rows.map(({ name }) => name), Number(total)]).toEqual([['c', 'b', 'a'], 3]);
});
