import { STRAPI_HAS } from '../support/features';
import { at, READ } from '../support/screens';
import { add, app, groupUrl } from './members.setup';

async function withProject() {
  const tenants = await app.acme();
  await tenants.head.create('projects', { name: 'Launch', lead: tenants.head.id });
  return tenants;
}

it('lists members by name to those below manager, with their own email address only', async () => {
  const { head, organization } = await app.acme();
  const [viewer, editor, colleague] = [
    await app.user(head.group, 'viewer'),
    await app.admin({ group: head.group, actions: [READ] }),
    await app.admin({ group: head.group }),
  ];
  await viewer.send('PUT', `users/${viewer.id}`, { body: { username: viewer.email } });
  const emailsIn = (data) => [...new Set(JSON.stringify(data).match(/[\w-]+@example\.test/g))];
  const url = `${groupUrl(head.group)}/members`;
  const list = `groups/${head.group.documentId}/members`;

  expect(await viewer.read(url)).toMatchObject([
    { email: null, name: head.username },
    { email: viewer.email },
    { email: null },
    { email: null, name: colleague.email.split('@')[0] },
  ]);
  expect(emailsIn(await (await app.token(head.group)).read(url))).toEqual([]);
  for (const screen of [list, 'people', 'members/export']) {
    const shown = JSON.stringify(await editor.read(at(organization, screen)));
    expect([emailsIn(shown.replaceAll('\\n', ' ')), shown.includes(head.username)]).toEqual([
      [editor.email],
      true,
    ]);
  }
  for (const screen of [list, 'people'])
    expect((await editor.read(at(organization, screen), { search: head.email })).items).toEqual([]);
  expect(emailsIn(await (await app.token(head.group, 'manager')).read(url))).toHaveLength(4);
});

it('gives an API token below manager people without their email addresses', async () => {
  const { head } = await withProject();
  await app.admin({ group: head.group });
  const [token, manager] = [await app.token(head.group), await app.token(head.group, 'manager')];

  for (const path of [
    'users',
    `users/${head.id}?fields=email,username`,
    'projects?populate=lead',
    'multi-tenant/user-groups?populate=*',
    'multi-tenant/organizations?populate[userGroups][populate]=*',
  ]) {
    const text = JSON.stringify((await token.get(path)).body);
    expect([path, text.includes(head.username), text.includes('@')]).toEqual([path, true, false]);
    expect(JSON.stringify((await manager.get(path)).body)).toContain(head.email);
  }
  expect(
    await token.run(async (strapi, id) => {
      const users = strapi.db.query('plugin::users-permissions.user');
      return (await users.findOne({ where: { id } })).email;
    }, head.id)
  ).toBe(head.email);
});

it('does not let such a token test an email address', async () => {
  const { head } = await withProject();
  const [token, manager] = [await app.token(head.group), await app.token(head.group, 'manager')];

  for (const path of [
    'users?filters[email][$startsWith]=u',
    `users${STRAPI_HAS.filteredUserCounts ? '/count' : ''}?filters[$or][0][$not][email]=u`,
    'users?_q=example',
    'users?sort=id,email:desc',
    'projects?filters[lead][email][$contains]=u',
    'projects?sort[0]=lead.email',
    'projects?sort[lead][email]=asc',
    'multi-tenant/user-groups?populate[users][filters][email]=u',
  ])
    expect([path, (await token.get(path)).code, (await manager.get(path)).status]).toEqual([
      path,
      'ROLE_TOO_LOW',
      200,
    ]);
  expect(
    await token.read('projects', { filters: { lead: { username: head.username } } })
  ).toHaveLength(1);
  const byEditor = await token.get('multi-tenant/user-groups?filters[adminUsers][email]=u');
  expect(byEditor.status).toBe(400);
});

it('holds in GraphQL', async () => {
  const { head } = await withProject();
  const [token, manager] = [await app.token(head.group), await app.token(head.group, 'manager')];
  const filters = '(filters: { email: { contains: "@" } })';

  for (const query of [
    '{ usersPermissionsUsers { email } }',
    '{ usersPermissionsUsers_connection { nodes { email } } }',
    '{ projects { lead { email } } }',
    `{ usersPermissionsUsers${filters} { username } }`,
    `{ usersPermissionsUsers_connection${filters} { pageInfo { total } } }`,
    `{ multiTenantUserGroups { users${filters} { username } } }`,
    `{ multiTenantUserGroups { users_connection${filters} { nodes { username } } } }`,
    '{ projects_connection(filters: { lead: { email: { contains: "@" } } }) { pageInfo { total } } }',
  ]) {
    expect([query, (await token.graphql(query)).code]).toEqual([query, 'ROLE_TOO_LOW']);
    expect((await manager.graphql(query)).body.errors).toBeUndefined();
  }
  expect((await token.graphql('{ projects { lead { username } } }')).data.projects).toEqual([
    { lead: { username: head.username } },
  ]);
});

describe('a signed-in user', () => {
  const emailsIn = ({ body }) =>
    [...new Set(JSON.stringify(body).match(/[\w-]+@example\.test/g))].sort();
  const IN_GROUPS = [
    'multi-tenant/user-groups?populate=*',
    'multi-tenant/organizations?populate[userGroups][populate]=*',
    'projects?populate[userGroup][populate]=users',
  ];

  it('gets only their own address as a viewer', async () => {
    const { head } = await withProject();
    const [viewer, contributor] = [
      await app.user(head.group, 'viewer'),
      await app.user(head.group, 'contributor'),
    ];
    await head.send('PUT', `users/${head.id}`, { body: { username: head.email } });

    for (const path of ['users', 'users/me', `users/${viewer.id}?fields=email`])
      expect([path, emailsIn(await viewer.get(path))]).toEqual([path, [viewer.email]]);
    for (const path of [`users/${head.id}`, 'projects?populate=lead']) {
      expect([path, emailsIn(await viewer.get(path))]).toEqual([path, []]);
      expect(emailsIn(await contributor.get(path))).toEqual([head.email]);
    }
    for (const path of ['users?filters[email][$contains]=@', 'projects?sort=lead.email'])
      expect([(await viewer.get(path)).code, (await contributor.get(path)).status]).toEqual([
        'ROLE_TOO_LOW',
        200,
      ]);
    const lead = '{ projects { lead { email } } }';
    expect((await viewer.graphql(lead)).code).toBe('ROLE_TOO_LOW');
    expect(emailsIn(await contributor.graphql(lead))).toEqual([head.email]);
    const own = `{ me { email } projects { lead { username } }
      usersPermissionsUsers(filters: { username: { eq: "${viewer.username}" } }) { email } }`;
    expect((await viewer.graphql(own)).data).toEqual({
      me: { email: viewer.email },
      projects: [{ lead: { username: '' } }],
      usersPermissionsUsers: [{ email: viewer.email }],
    });
  });

  it('gains no addresses by a higher role in another organization', async () => {
    const { head, rival } = await app.acme();
    const viewer = await app.user(head.group, 'viewer');
    await add(viewer, rival.group, 'owner');

    for (const path of ['users', IN_GROUPS[0]])
      expect(emailsIn(await viewer.get(path))).toEqual([rival.email, viewer.email].sort());
    expect((await viewer.get('users?filters[email][$contains]=@')).code).toBe('ROLE_TOO_LOW');
  });

  it('has to be a manager for the addresses of a group’s users', async () => {
    const { head } = await withProject();
    const [manager, editor] = [
      await app.user(head.group, 'manager'),
      await app.admin({ group: head.group }),
    ];

    for (const path of IN_GROUPS) {
      expect([path, emailsIn(await head.get(path))]).toEqual([path, [head.email]]);
      const shown = emailsIn(await manager.get(path));
      expect([shown.includes(head.email), shown.includes(editor.email)]).toEqual([true, false]);
    }
    for (const path of [
      'multi-tenant/user-groups?filters[users][email][$contains]=@',
      'multi-tenant/user-groups?populate[users][sort]=email',
      'projects?filters[userGroup][users][$or][0][email]=u',
    ])
      expect([path, (await head.get(path)).code, (await manager.get(path)).status]).toEqual([
        path,
        'ROLE_TOO_LOW',
        200,
      ]);
    for (const query of [
      '{ multiTenantUserGroups { users { email } } }',
      '{ multiTenantUserGroups { users_connection { nodes { email } } } }',
      '{ multiTenantUserGroups { users(sort: "email") { username } } }',
      '{ multiTenantUserGroups { users_connection(filters: { email: { eq: "u" } }) { nodes { username } } } }',
      '{ multiTenantUserGroups(filters: { users: { email: { eq: "u" } } }) { name } }',
    ]) {
      expect([query, (await head.graphql(query)).code]).toEqual([query, 'ROLE_TOO_LOW']);
      expect((await manager.graphql(query)).body.errors).toBeUndefined();
    }
  });
});
