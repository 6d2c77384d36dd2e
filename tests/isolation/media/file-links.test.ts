import { names } from '../../support/client';
import { app, query } from '../library.setup';

describe('links', () => {
  it('to files survive a write that changes none of them', async () => {
    const { frontend, rival } = await app.acme();
    const upload = async (who, name) => (await who.upload(name)).body[0].id;
    const [kept, unused] = [
      await upload(frontend, 'kept.txt'),
      await upload(frontend, 'unused.txt'),
    ];
    const desk = await frontend.create('desks', { photos: [kept] });
    const log = await frontend.create('logs', { photos: [kept] });

    await frontend.update(`desks/${desk.documentId}`, { photos: { disconnect: [unused] } });
    await rival.update(`logs/${log.documentId}`, { photos: { disconnect: [unused] } });

    const photosOf = async (path) =>
      names((await frontend.read(path, { populate: 'photos' })).photos ?? []);
    expect([
      await photosOf(`desks/${desk.documentId}`),
      await photosOf(`logs/${log.documentId}`),
    ]).toEqual([['kept.txt'], ['kept.txt']]);
  });

  it('to files go with { set: null }, as in plain Strapi', async () => {
    const { frontend, rival } = await app.acme();
    const [file] = (await frontend.upload('dropped.txt')).body;
    const log = await frontend.create('logs', { photos: [file.id] });
    const photos = async () =>
      names((await frontend.read(`logs/${log.documentId}`, { populate: 'photos' })).photos ?? []);
    expect(await photos()).toEqual(['dropped.txt']);

    await query(rival, 'log', 'update', { where: { id: log.id }, data: { photos: { set: null } } });

    expect(await photos()).toEqual([]);
  });
});
