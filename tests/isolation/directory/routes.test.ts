import { names } from '../../support/client';
import { scoped } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const app = useSharedApp(scoped);

const GROUPS = 'multi-tenant/user-groups';
const ORGANIZATIONS = 'multi-tenant/organizations';

const urlOf = (group) => `${GROUPS}/${group.documentId}`;

describe('the routes of organizations and groups', () => {
  it('show only the caller’s organizations and the groups they reach', async () => {
    const { organization, globex, head, engineering, rival } = await app.acme();

    const [own, ...others] = await engineering.read(ORGANIZATIONS, {
      populate: 'userGroups.parent',
    });

    expect([own.name, others]).toEqual([organization.name, []]);
    expect(names(own.userGroups)).toEqual(['Backend', 'Engineering', 'Frontend']);
    expect(own.userGroups.find(({ name }) => name === 'Engineering').parent).toBeNull();
    expect(names(await rival.read(GROUPS))).toEqual(['Rival']);
    expect((await engineering.get(urlOf(head.group))).status).toBe(404);
    expect((await engineering.get(`${ORGANIZATIONS}/${globex.documentId}`)).status).toBe(404);
    expect((await app.visitor.get(GROUPS)).status).toBe(403);
  });

  it('let a manager create, rename, move and delete within their branch only', async () => {
    const { head, engineering, frontend, backend, rival, organization } = await app.acme();
    const manager = await app.user(engineering.group, 'manager');

    const team = await manager.create(GROUPS, { name: 'Team', parent: frontend.group.documentId });
    await manager.update(urlOf(team), { name: 'Crew', parent: backend.group.documentId });
    expect(names(await backend.read(GROUPS))).toEqual(['Backend', 'Crew']);

    expect((await engineering.post(GROUPS, { parent: frontend.group.documentId })).code).toBe(
      'ROLE_TOO_LOW'
    );
    expect((await engineering.put(urlOf(team), { name: 'x' })).code).toBe('ROLE_TOO_LOW');
    expect((await engineering.delete(urlOf(team))).code).toBe('ROLE_TOO_LOW');
    expect((await manager.post(GROUPS, { organization: organization.documentId })).code).toBe(
      'ROLE_TOO_LOW'
    );
    expect((await manager.put(urlOf(team), { parent: null })).code).toBe('ROLE_TOO_LOW');
    expect((await manager.put(urlOf(backend.group), { children: [] })).code).toBe('ROLE_TOO_LOW');
    for (const { group } of [head, rival]) {
      expect((await manager.put(urlOf(team), { parent: group.documentId })).status).toBe(400);
      expect((await manager.put(urlOf(team), { children: { connect: [group.id] } })).status).toBe(
        400
      );
      expect((await manager.put(urlOf(group), { name: 'x' })).status).toBe(404);
      await manager.delete(urlOf(group));
    }
    expect(names(await rival.read(GROUPS))).toEqual(['Rival']);
    expect((await manager.delete(urlOf(team))).status).toBe(204);
    expect(names(await backend.read(GROUPS))).toEqual(['Backend']);
  });

  it('let only an owner change the organization, and only staff its state', async () => {
    const { organization, head, rival } = await app.acme();
    const [owner, manager] = [
      await app.user(head.group, 'owner'),
      await app.user(head.group, 'manager'),
    ];
    const url = `${ORGANIZATIONS}/${organization.documentId}`;

    expect((await manager.put(url, { name: 'x' })).code).toBe('ROLE_TOO_LOW');
    expect((await rival.put(url, { name: 'x' })).status).toBe(404);
    expect((await owner.put(url, { state: 'inactive' })).code).toBe('PLATFORM_ONLY');
    expect((await owner.post(ORGANIZATIONS, { name: 'x' })).code).toBe('SELF_SERVICE_OFF');
    expect(await owner.update(url, { name: 'New', settings: { a: 1 } })).toMatchObject({
      name: 'New',
      slug: organization.slug,
    });
    expect(
      (await owner.create(GROUPS, { name: 'Second root', organization: organization.documentId }))
        .name
    ).toBe('Second root');
  });
});
