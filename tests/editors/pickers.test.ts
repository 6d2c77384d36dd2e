import { names } from '../support/client';
import { GROUP, ORGANIZATION, uniqueName } from '../support/fixtures';
import { app, backend, both, connect, frontend, ids, rival, staff } from './editors.setup';

describe('pickers', () => {
  it('offers only what is within reach, in entries and in components', async () => {
    const name = uniqueName('pick');
    const own = await frontend.add('project', { name });
    await backend.add('project', { name });
    await rival.add('project', { name });
    const page = await frontend.add('page', {
      blocks: [{ __component: 'parts.pointer', project: connect(own) }],
    });
    const offered = async (type, field, more) =>
      ids((await frontend.pick(type, field, { _q: name, ...more })).body.results);
    const inComponent = (editor) => editor.pick('parts.pointer', `${page.blocks[0].id}/project`);

    expect(await offered('page', 'projects', { id: page.documentId })).toEqual(ids([own]));
    expect(await offered('board', 'projects')).toEqual(ids([own]));
    expect(await offered('parts.pointer', 'project')).toEqual(ids([own]));
    expect(await offered('parts.pointer', 'project', { id: page.blocks[0].id })).toEqual([]);
    expect(ids((await inComponent(frontend)).body.results)).toEqual(ids([own]));
    expect((await inComponent(rival)).status).toBe(404);
  });

  it('offers staff, in a component, only the entries of the open entry’s organization', async () => {
    const name = uniqueName('pick');
    const [own] = [await frontend.add('project', { name }), await rival.add('project', { name })];
    const page = await frontend.add('page', { blocks: [{ __component: 'parts.pointer' }] });
    const offered = async (who, more) =>
      ids((await who.pick('parts.pointer', 'project', { _q: name, ...more })).body.results);
    const header = { 'X-Tenant-Entry': `api::page.page/${page.documentId}` };

    expect(await offered(staff, { id: page.blocks[0].id })).toEqual(ids([own]));
    expect(await offered(staff.with(header))).toEqual(ids([own]));
    expect(await offered(rival.with(header))).not.toContain(own.documentId);
  });

  it('offers no foreign group or person', async () => {
    const [colleague] = [await app.user(backend.group), await app.user(rival.group)];

    expect(names((await backend.pick('project', 'userGroup')).body.results)).toEqual(['Backend']);
    expect(ids((await backend.pick('project', 'lead')).body.results)).toEqual(ids([colleague]));
    expect(ids((await rival.pick(GROUP, 'adminUsers')).body.results)).toEqual(ids([rival, both]));
    expect(names(await rival.list(ORGANIZATION))).toEqual(['Globex']);
  });

  it('offers staff only what the entry’s organization has', async () => {
    const name = uniqueName('staff');
    await frontend.add('project', { name });
    const project = await rival.add('project', { name });
    const page = await rival.add('page', {});
    const { body } = await staff.pick('page', 'projects', { _q: name, id: page.documentId });

    expect(ids(body.results)).toEqual(ids([project]));
  });
});
