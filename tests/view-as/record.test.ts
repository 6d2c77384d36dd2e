import { acme, app, backend, frontend, globex, rival, viewAs } from './view-as.setup';

const action = 'member.viewAs';
const records = async ({ documentId: organization }) =>
  (await app.service('activity', 'list', { organization, action })).records.map(
    ({ actor, name }) => [actor.kind, name]
  );

describe('the organization’s activity', () => {
  it('gets one record for a view’s requests, and none for a refused view', async () => {
    await Promise.all(Array.from({ length: 6 }, () => viewAs(frontend).list('project')));
    await viewAs(frontend).get('/upload/files');
    await viewAs(backend, { sender: frontend }).list('project');
    await viewAs(rival).list('project');

    expect([await records(acme), await records(globex)]).toEqual([
      [['platform', frontend.email]],
      [],
    ]);
  });

  it('gets one for runAs too', async () => {
    await app.run(
      (strapi, target) =>
        strapi
          .plugin('multi-tenant')
          .service('scope')
          .runAs(target, () => null),
      { viewAs: { adminUser: rival.id }, organization: globex.slug }
    );

    expect(await records(globex)).toEqual([['platform', rival.email]]);
  });
});
