import { graphqlApp } from '../../support/apps';
import { uid } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

export const app = useSharedApp(graphqlApp);

/** `frontend`, its sibling and a rival each own a project and a task, all on one tag and one board. */
export let world;

beforeAll(async () => {
  const tenants = await app.acme();
  const tag = await app.documents(uid('tag'), 'create', { data: { name: 'all' } });
  const projects = {};
  for (const who of ['backend', 'frontend', 'rival']) {
    projects[who] = await tenants[who].create('projects', {
      name: who,
      tags: [tag.documentId],
      pointer: { name: who },
    });
    await tenants[who].create('tasks', { name: who, project: projects[who].documentId });
  }
  const all = Object.values(projects);
  const asMorph = ({ id }) => ({ id, __type: uid('project') });
  await app.documents(uid('tag'), 'create', {
    data: { name: 'foreign only', projects: [projects.backend.id] },
  });
  await app.documents(uid('tag'), 'create', { data: { name: 'empty' } });
  await app.documents(uid('board'), 'create', {
    status: 'published',
    data: {
      name: 'board',
      projects: all.map(({ id }) => id),
      featured: projects.rival.id,
      blocks: all.map(({ id }) => ({ __component: 'parts.pointer', project: id })),
    },
  });
  // Not with the rest, because an older Document Service can neither write nor publish them.
  await app.run(
    async (strapi, uid, data) => {
      const boards = strapi.db.query(uid);
      for (const { id } of await boards.findMany()) await boards.update({ where: { id }, data });
    },
    uid('board'),
    { pinned: all.map(asMorph), spotlight: asMorph(projects.rival) }
  );
  world = { ...tenants, projects };
});
