import { app } from '../host-app.setup';

/** Creates a note that links to `peer`, after its hook has done `action` to that one, unscoped. */
const createAfter = (who, peer, action, data) =>
  who.attempt(
    (strapi, { id, documentId }, action, data) => {
      const notes = strapi.documents('api::note.note');
      const { runUnscoped } = strapi.plugin('multi-tenant').service('scope');
      globalThis.hooks = {
        'note.beforeCreate': () => runUnscoped(() => notes[action]({ documentId, data })),
      };
      return notes.create({ data: { peer: id } }).finally(() => (globalThis.hooks = {}));
    },
    peer,
    action,
    data
  );

describe('a link’s target that the write has locked', () => {
  it('is refused if a hook of the write moves it to another group, or deletes it', async () => {
    const { frontend, backend } = await app.acme();
    const peer = await frontend.create('notes', { name: 'Peer' });

    const moved = await createAfter(frontend, peer, 'update', {
      userGroup: backend.group.documentId,
    });
    const deleted = await createAfter(frontend, peer, 'delete');
    const renamed = await createAfter(frontend, peer, 'update', { name: 'Renamed' });

    expect([moved.code, deleted.code]).toEqual(['LINK_NOT_FOUND', 'LINK_NOT_FOUND']);
    expect(renamed.status).toBe(200);
    expect(await frontend.read('notes', { filters: { peer: { name: 'Renamed' } } })).toHaveLength(
      1
    );
  });
});
