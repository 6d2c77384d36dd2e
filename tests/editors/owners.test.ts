import { panel, revoke } from '../support/editors';
import { uniqueName } from '../support/fixtures';
import { uid } from '../support/schemas';
import {
  acme,
  app,
  backend,
  connect,
  frontend,
  groupOf,
  head,
  ids,
  ownerPath,
  rival,
  staff,
  viewer,
} from './editors.setup';

describe('owners', () => {
  const move = (editor, type, entry, { group }) =>
    editor.put(ownerPath(type, entry), { data: { userGroup: group.documentId } });

  it('shows and filters a list by owner, also along a path', async () => {
    const name = uniqueName('owned');
    for (const editor of [frontend, backend, rival])
      await editor.add('task', { name, project: connect(await editor.add('project', {})) });
    const owners = async (editor, ...more) =>
      (await editor.list('task', { filters: { $and: [{ name: { $eq: name } }, ...more] } }))
        .map(({ tenancy }) => `${tenancy.organization.name}/${tenancy.userGroup.name}`)
        .sort();

    expect(await owners(frontend)).toEqual(['Acme/Frontend']);
    expect(await owners(head, { tenancyGroup: { $eq: 'Backend' } })).toEqual(['Acme/Backend']);
    expect(await owners(frontend, { tenancyGroup: { $eq: 'Rival' } })).toEqual([]);
    expect(await owners(staff, { tenancyOrganization: { $ne: 'Acme' } })).toEqual(['Globex/Rival']);
  });

  it('finds the entries without an owner, and refuses a malformed filter', async () => {
    const ownerless = await staff.add('project', { name: 'Nobody’s' });
    const filtered = (tenancyGroup) =>
      staff.get(`/content-manager/collection-types/${uid('project')}`, {
        filters: { $and: [{ tenancyGroup }] },
      });

    expect(ids((await filtered({ $null: true })).body.results)).toEqual(ids([ownerless]));
    expect((await filtered({ users: { email: 'a' } })).code).toBe('INVALID_INPUT');
  });

  it('does not name a sibling group on an entry that is open to the organization', async () => {
    const policy = await backend.add('policy', { name: 'Leave' });

    expect(await frontend.read(ownerPath('policy', policy))).toMatchObject({
      organization: { name: 'Acme' },
      userGroup: null,
    });
    expect((await frontend.save('policy', policy, { name: 'Holidays' })).status).toBe(200);
    expect((await frontend.act('policy', policy, 'publish')).status).toBe(200);
    expect(await groupOf('policy', policy)).toBe('Backend');
  });

  it('moves an entry between the caller’s groups and organizations', async () => {
    const project = await frontend.add('project', { name: 'Travels' });

    expect((await move(head, 'project', project, backend)).status).toBe(204);
    expect((await frontend.open('project', project)).status).toBe(404);
    expect((await move(staff.in(acme), 'project', project, rival)).status).toBe(204);
    expect((await rival.open('project', project)).status).toBe(200);
  });

  it('refuses a move without reach, tenant role or admin permission', async () => {
    const project = await frontend.add('project', { name: 'Stays' });
    const reader = panel(await app.admin({ group: head.group }));
    await revoke(app, reader, { action: 'plugin::content-manager.explorer.update' });

    expect((await move(rival, 'project', project, rival)).status).toBe(404);
    expect((await move(backend, 'project', project, backend)).status).toBe(404);
    expect((await move(frontend, 'project', project, rival)).status).toBe(404);
    expect((await move(viewer, 'project', project, backend)).status).toBe(403);
    expect((await move(reader, 'project', project, backend)).status).toBe(403);
    expect((await move(panel(app.visitor), 'project', project, backend)).status).toBe(401);
    expect((await reader.read(ownerPath('project', project))).movable).toBe(false);
    expect((await head.read(ownerPath('project', project))).movable).toBe(true);
    expect(await groupOf('project', project)).toBe('Frontend');
  });
});
