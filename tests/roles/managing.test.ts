import { at, MANAGE, manage, previewFile, READ } from '../support/screens';
import { app, define, only, outcome, ROLES, TRANSLATOR, url, userWith } from './roles.setup';

const NO = 'ROLE_TOO_LOW';
const INVITATIONS = 'multi-tenant/invitations';
const membersOf = (group) => `multi-tenant/user-groups/${group.documentId}/members`;

let organization, globex, head, frontend, backend, rival, owner, manager, role, customRole;

beforeEach(async () => {
  ({ organization, globex, head, frontend, backend, rival } = await app.acme());
  [owner, manager] = [
    await app.user(head.group, 'owner'),
    await app.user(frontend.group, 'manager'),
  ];
  role = await owner.create(ROLES, { name: 'Translator', permissions: TRANSLATOR });
  customRole = role.documentId;
});

const setRole = (who, member, data) => who.put(url(membersOf(member.group), member), data);
const invite = (who, data) =>
  who.post(INVITATIONS, { userGroup: frontend.group.documentId, ...data });
const accept = (who, { data }) => who.post(`${INVITATIONS}/accept`, { token: data.token });
const isNarrowed = async (who) => outcome(await who.post('projects', {})) === NO;

describe('defining a role', () => {
  it('is for the organization’s owners, and its members can list them', async () => {
    const tryAll = async (who) =>
      [
        await who.get(ROLES, { organization: organization.documentId }),
        await who.post(ROLES, {
          organization: organization.documentId,
          name: 'New',
          permissions: [],
        }),
        await who.put(url(ROLES, role), { name: 'Renamed' }),
        await who.delete(url(ROLES, role)),
      ].map(outcome);

    for (const who of [
      manager,
      backend,
      await app.user(head.group, 'viewer'),
      await app.token(head.group, 'manager'),
    ])
      expect(await tryAll(who)).toEqual(['ok', NO, NO, NO]);
    expect(await tryAll(await app.user(rival.group, 'owner'))).toEqual(Array(4).fill('NOT_FOUND'));
    expect(await tryAll(app.visitor.in(organization))).toEqual(Array(4).fill('SIGN_IN_REQUIRED'));
    expect(await rival.read(ROLES)).toEqual([]);
    expect(await backend.read(ROLES)).toEqual([
      {
        documentId: customRole,
        organization: organization.documentId,
        name: 'Translator',
        role: 'member',
        permissions: [
          TRANSLATOR[0],
          { actions: ['read', 'create', 'update', 'publish'], locales: ['fr'] },
        ],
      },
    ]);
    expect(await tryAll(owner)).toEqual(Array(4).fill('ok'));
  });

  it.each([
    [{ role: 'boss' }, 'role'],
    [{ name: 'translator' }, 'Choose another'],
    [{ name: 'Owner' }, 'Choose another'],
    [{ role: 'viewer', permissions: [only('page', 'update')] }, 'A viewer cannot update'],
    [{ permissions: [only('page', 'publish')] }, 'Add "update"'],
    [{ permissions: [only('tag', 'read')] }, 'not a scoped content type'],
    [{ permissions: [{ ...only('project', 'read'), locales: ['fr'] }] }, 'has no locales'],
    [{ permissions: [{ actions: ['read'], locales: ["x') or 1=1"] }] }, 'has no locale'],
    [{ permissions: [{ actions: ['read'], types: [] }] }, 'permissions.0.types'],
    [{ permissions: Array(21).fill({ actions: ['read'] }) }, 'permissions'],
  ])('refuses %j', async (data, message) => {
    const { status, error } = await owner.post(ROLES, { name: 'New', permissions: [], ...data });

    expect([status, error.message]).toEqual([400, expect.stringContaining(message)]);
  });

  it('cannot change what it is made from', async () => {
    expect(outcome(await owner.put(url(ROLES, role), { role: 'viewer' }))).toBe('INVALID_INPUT');
  });
});

describe('assigning a role', () => {
  it('is for the group’s managers, with their organization’s roles', async () => {
    const foreign = await define(globex, TRANSLATOR);

    expect(outcome(await setRole(manager, backend, { customRole }))).toBe('NOT_FOUND');
    expect(outcome(await setRole(head, frontend, { customRole }))).toBe(NO);
    for (const data of [{ customRole: foreign.documentId }, { customRole, role: 'manager' }]) {
      expect(outcome(await setRole(manager, frontend, data))).toBe('INVALID_INPUT');
      expect(outcome(await invite(manager, { email: 'a@example.test', ...data }))).toBe(
        'INVALID_INPUT'
      );
    }
    expect(await isNarrowed(frontend)).toBe(false);

    expect((await setRole(manager, frontend, { customRole })).data).toMatchObject({
      role: 'member',
      customRole,
    });
    expect((await manager.read(membersOf(frontend.group)))[0].customRole).toBe(customRole);
    expect(await isNarrowed(frontend)).toBe(true);
  });

  it('lasts until it is removed, or the member gets another role', async () => {
    await setRole(manager, frontend, { customRole });
    await setRole(manager, frontend, { role: 'member' });
    await app.service('member', 'add', { userGroup: frontend.group.documentId, user: frontend.id });
    expect(await isNarrowed(frontend)).toBe(true);

    await setRole(manager, frontend, { customRole: null });
    expect(await isNarrowed(frontend)).toBe(false);

    await setRole(manager, frontend, { customRole });
    expect((await setRole(manager, frontend, { role: 'manager' })).data.customRole).toBeUndefined();
  });

  it('does not take the last owner', async () => {
    expect(outcome(await setRole(owner, owner, { customRole }))).toBe('LAST_OWNER');
  });

  it('works in an invitation, also when sent again, and in a join link', async () => {
    const [invited, joining] = [await app.user(), await app.user()];
    const { data } = await invite(manager, { email: invited.email, customRole });

    const accepted = await accept(invited, await manager.post(`${url(INVITATIONS, data)}/resend`));
    await accept(joining, await invite(manager, { maxUses: 2, customRole }));

    for (const shown of [data, accepted.data])
      expect(shown).toMatchObject({ role: 'member', customRole });
    expect([await isNarrowed(invited), await isNarrowed(joining)]).toEqual([true, true]);
  });

  it('is named to an invited editor', async () => {
    const input = { email: 'new@example.test', kind: 'adminUser', customRole };
    const { token } = await app.service('invitation', 'create', {
      ...input,
      userGroup: frontend.group.documentId,
    });
    const offer = await app.visitor.post(manage('invitations/describe'), { token });

    expect(offer.data).toMatchObject({ role: 'member', roleName: role.name });
  });

  it('does not narrow a member by an invitation, and widens one by a newer invitation', async () => {
    await accept(frontend, await invite(manager, { email: frontend.email, customRole }));
    expect(await isNarrowed(frontend)).toBe(false);

    await setRole(manager, frontend, { customRole });
    await accept(frontend, await invite(manager, { email: frontend.email }));
    expect(await isNarrowed(frontend)).toBe(false);
  });

  it('is exported in the member list, and read from a member file', async () => {
    const editor = await app.admin({ group: head.group, role: 'manager', actions: [READ, MANAGE] });
    await setRole(manager, frontend, { customRole });
    const file = 'email,role\na@example.test,translator\nb@example.test,\nc@example.test,viewer';

    const { csv } = await editor.read(at(organization, 'members/export'));
    const { data } = await previewFile(editor, organization, file, {
      userGroup: head.group.documentId,
      customRole,
    });

    expect(csv.split('\n').find((line) => line.includes(frontend.email))).toContain('Translator');
    expect(data.rows.map(({ invitee }) => [invitee.role, invitee.customRole])).toEqual([
      ['member', customRole],
      ['member', customRole],
      ['viewer', undefined],
    ]);
  });
});

describe('a narrowed member', () => {
  it('manages nothing', async () => {
    const who = await userWith(organization, frontend.group, [
      { actions: ['create', 'update', 'publish', 'delete'] },
    ]);
    const answers = [
      await setRole(who, who, { customRole: null }),
      await invite(who, { maxUses: 1 }),
      await who.put(url(ROLES, who.role), { permissions: [] }),
      await who.post('multi-tenant/user-groups', {
        name: 'Mine',
        parent: frontend.group.documentId,
      }),
    ];

    expect(answers.map(outcome)).toEqual([NO, NO, NO, NO]);
  });

  it('does not get back out by an older link, or by one that they made as a manager', async () => {
    const [older, own] = [
      await invite(owner, { maxUses: 5 }),
      await invite(manager, { maxUses: 5 }),
    ];
    await setRole(owner, manager, { customRole });
    const elsewhere = await invite(owner, { maxUses: 5, userGroup: head.group.documentId });
    await setRole(owner, frontend, { customRole });

    await accept(manager, older);
    expect(await isNarrowed(manager)).toBe(true);
    expect(outcome(await accept(await app.user(), own))).toBe('INVITATION_INVALID');
    expect(outcome(await accept(frontend, elsewhere))).toBe('INVITATION_INVALID');
  });
});

it('deletes a role only once no member and no invitation has it', async () => {
  await setRole(manager, frontend, { customRole });
  const { data } = await invite(manager, { email: 'a@example.test', customRole });
  const remove = () => owner.delete(url(ROLES, role));

  expect((await remove()).error.details).toEqual({
    code: 'ROLE_IN_USE',
    members: 1,
    invitations: 1,
  });
  await manager.delete(url(membersOf(frontend.group), frontend));
  expect((await remove()).status).toBe(409);
  await manager.delete(url(INVITATIONS, data));
  expect((await remove()).status).toBe(204);
  expect(await owner.read(ROLES)).toEqual([]);
});
