import { uid } from '../support/schemas';
import {
  app,
  backend,
  both,
  connect,
  frontend,
  groupOf,
  head,
  rival,
  viewer,
} from './editors.setup';

const create = (who, type, body) =>
  who.post(`/content-manager/collection-types/${uid(type)}`, body);
const pathsIn = ({ error }) => error.details.errors.map(({ path }) => path.join('.'));

describe('a refusal in the panel', () => {
  it('marks its field, and speaks of no uid or parameter', async () => {
    const { error } = await create(frontend, 'task', {});
    const message = 'An entry of task needs a "project", which decides who owns it. Choose one.';

    expect(error).toMatchObject({
      message,
      details: { code: 'OWNER_REQUIRED', errors: [{ path: ['project'], message }] },
    });
  });

  it('marks a field inside a component', async () => {
    const [own, foreign] = [await frontend.add('project', {}), await rival.add('project', {})];
    const pointers = [{ name: 'Empty' }, { project: connect(foreign) }];
    const body = {
      userGroup: connect(frontend.group),
      projects: connect(own),
      blocks: [{ __component: 'parts.section', pointers }],
    };

    expect(pathsIn(await create(both, 'page', body))).toEqual(['blocks.0.pointers.1.project']);
  });

  it('has the list that Strapi’s form reads also without a field, and the API’s has none', async () => {
    const user = await app.user(frontend.group);

    expect(pathsIn(await create(both, 'project', {}))).toEqual([]);
    expect((await user.post('tasks', {})).error.details).toEqual({ code: 'OWNER_REQUIRED' });
  });
});

describe('moving several entries', () => {
  const move = (who, entries, { group }) =>
    who.put(`/multi-tenant/editor/owner/${uid('project')}`, {
      data: {
        documentId: entries.map(({ documentId }) => documentId),
        userGroup: group.documentId,
      },
    });

  it('moves all of them, or none', async () => {
    const own = [await frontend.add('project', {}), await frontend.add('project', {})];
    const foreign = await rival.add('project', {});

    expect((await move(head, [...own, foreign], backend)).status).toBe(404);
    expect((await move(backend, own, backend)).status).toBe(404);
    expect((await move(viewer, own, backend)).status).toBe(403);
    expect(await groupOf('project', own[0])).toBe('Frontend');
    expect((await move(head, own, backend)).status).toBe(204);
    expect([await groupOf('project', own[0]), await groupOf('project', own[1])]).toEqual([
      'Backend',
      'Backend',
    ]);
  });
});
