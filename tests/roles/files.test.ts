import { FILE } from '../support/fixtures';
import { app, only, outcome, url, userWith } from './roles.setup';

const NO = 'ROLE_TOO_LOW';

let organization, frontend;

beforeEach(async () => {
  ({ organization, frontend } = await app.acme());
});

const limited = (...permissions) => userWith(organization, frontend.group, permissions);

describe('files', () => {
  it('are shown with a readable entry, even without the media library', async () => {
    const [[used], [loose]] = [
      (await frontend.upload('used.txt')).body,
      (await frontend.upload('loose.txt')).body,
    ];
    const project = await frontend.create('projects', { cover: used.id });
    const who = await limited(only('project', 'update'));

    await who.update(url('projects', project), { name: 'Edited', cover: used.id });

    expect((await who.read(url('projects', project), { populate: 'cover' })).cover.name).toBe(
      'used.txt'
    );
    expect((await who.get('upload/files')).body).toEqual([]);
    expect((await who.get(`upload/files/${loose.id}`)).status).toBe(404);
    expect(outcome(await who.upload('new.txt'))).toBe(NO);
  });

  it.each(['create', 'update', 'delete'])('follow the action %s', async (action) => {
    const who = await limited(only(FILE, action));
    const [file] = (await frontend.upload('old.txt')).body;
    const answers = {
      create: outcome(await who.upload('new.txt')),
      update: outcome(await who.upload('other.txt', {}, `upload?id=${file.id}`)),
      delete: outcome(await who.delete(`upload/files/${file.id}`)),
    };

    expect(answers).toEqual({ create: NO, update: NO, delete: NO, [action]: 'ok' });
    expect((await frontend.get(`upload/files/${file.id}`)).status).toBe(
      action === 'delete' ? 404 : 200
    );
  });

  it('become public only with publish, and are attached only to entries that the role updates', async () => {
    const editor = await limited(only(FILE, 'create', 'update'), only('project', 'read'));
    const publisher = await limited(
      only(FILE, 'create', 'update', 'publish'),
      only('project', 'update')
    );
    const [{ id }] = (await frontend.upload('file.txt')).body;
    const project = await frontend.create('projects', {});
    const tryBoth = async (who) => [
      outcome(
        await who.attempt(
          (strapi, id) =>
            strapi.db
              .query('plugin::upload.file')
              .update({ where: { id }, data: { isPublic: true } }),
          id
        )
      ),
      outcome(
        await who.upload('cover.txt', {
          ref: 'api::project.project',
          refId: project.id,
          field: 'cover',
        })
      ),
    ];

    expect([await tryBoth(editor), await tryBoth(publisher)]).toEqual([
      [NO, NO],
      ['ok', 'ok'],
    ]);
  });
});
