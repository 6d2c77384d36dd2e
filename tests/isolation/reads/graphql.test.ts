import { names } from '../../support/client';
import { app, world } from './projects.setup';

describe('GraphQL', () => {
  it('scopes lists, connections, totals and nested fields', async () => {
    const { data } = await world.frontend.graphql(`{
      projects { name }
      tasks_connection { nodes { name } pageInfo { total } }
      tags(filters: { name: { eq: "all" } }) { projects { name tasks { name } } projects_connection { nodes { name } } }
      foreign: project(documentId: "${world.projects.backend.documentId}") { name }
    }`);

    const own = [{ name: 'frontend' }];
    expect(data).toEqual({
      projects: own,
      tasks_connection: { nodes: own, pageInfo: { total: 1 } },
      tags: [{ projects: [{ name: 'frontend', tasks: own }], projects_connection: { nodes: own } }],
      foreign: null,
    });
  });

  it('tells a visitor and an unbound token why they get nothing', async () => {
    expect((await app.visitor.graphql('{ projects { name } }')).code).toBe('SIGN_IN_REQUIRED');
    expect((await (await app.token()).graphql('{ projects { name } }')).code).toBe(
      'TOKEN_NOT_BOUND'
    );
  });

  it('checks mutations', async () => {
    const { engineering, frontend, rival } = await app.acme();
    const create = (who, group) =>
      who.graphql(
        'mutation ($group: ID) { createProject(data: { name: "new", userGroup: $group }) { documentId } }',
        { group: group.documentId }
      );

    const { documentId } = (await create(engineering, frontend.group)).data.createProject;
    expect((await create(rival, frontend.group)).data.createProject).toBeNull();
    await rival.graphql(
      `mutation { updateProject(documentId: "${documentId}", data: { name: "x" }) { name } deleteProject(documentId: "${documentId}") { documentId } }`
    );

    expect(names(await frontend.read('projects'))).toEqual(['new']);
    await frontend.delete(`projects/${documentId}`);
  });
});
