import { names } from '../../support/client';
import { app } from '../library.setup';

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
    await rival.update(`logs/${log.documentId}`, { photos: { connect: [] } });

    const photosOf = async (path) =>
      names((await frontend.read(path, { populate: 'photos' })).photos ?? []);
    expect([
      await photosOf(`desks/${desk.documentId}`),
      await photosOf(`logs/${log.documentId}`),
    ]).toEqual([['kept.txt'], ['kept.txt']]);
  });
});
