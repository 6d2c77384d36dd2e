import { GROUP, ORGANIZATION } from '../support/fixtures';
import { app, assign, define, inQuery, only, outcome, ROLES, url, userWith } from './roles.setup';

const NO = 'ROLE_TOO_LOW';
const INVITATIONS = 'multi-tenant/invitations';
const GROUPS = 'multi-tenant/user-groups';
const PROJECTS = [only('project', 'create', 'update', 'delete')];

let organization, head, frontend, backend, rival;

beforeEach(async () => {
  ({ organization, head, frontend, backend, rival } = await app.acme());
});

const membership = (member) => `${GROUPS}/${member.group.documentId}/members/${member.documentId}`;
const invite = (who, data) =>
  who.post(INVITATIONS, { userGroup: frontend.group.documentId, ...data });
const named = ({ documentId }) => ({ customRole: documentId });

describe.each(['manager', 'owner'])('a custom role that is made from %s', (base) => {
  let lead;
  beforeEach(async () => {
    lead = await userWith(organization, head.group, PROJECTS, base);
  });

  it('limits entries as any other does', async () => {
    await frontend.create('pages', { name: 'Page' });
    await rival.create('projects', { name: 'Foreign' });
    const project = await frontend.create('projects', { name: 'Project' });

    expect(await lead.read('projects')).toMatchObject([{ name: 'Project' }]);
    expect(outcome(await lead.put(url('projects', project), { name: 'Changed' }))).toBe('ok');
    expect([await lead.read('pages'), outcome(await lead.post('pages', {}))]).toEqual([[], NO]);
  });

  it('gives only roles that allow no more than itself', async () => {
    const narrower = await define(organization, [only('project', 'update')]);
    const wider = [
      await define(organization, [only('page', 'read')]),
      await define(organization, [{ actions: ['read'] }], 'viewer'),
      await define(organization, [{ actions: ['update'], locales: ['fr'] }], 'manager'),
    ];
    const email = 'new@example.test';

    for (const role of [{}, { role: 'viewer' }, { role: 'manager' }, ...wider.map(named)]) {
      expect(outcome(await invite(lead, { email, ...role }))).toBe(NO);
      expect(outcome(await invite(lead, { maxUses: 1, ...role }))).toBe(NO);
      expect(outcome(await lead.put(membership(lead), { customRole: null, ...role }))).toBe(NO);
    }
    for (const role of [narrower, lead.role])
      expect(outcome(await invite(lead, { email, ...named(role) }))).toBe('ok');
  });

  it('changes and removes only members who have no more than itself', async () => {
    const narrowed = await userWith(organization, backend.group, [only('project', 'read')]);

    for (const [member, expected] of [
      [frontend, NO],
      [narrowed, 'ok'],
    ]) {
      expect(outcome(await lead.put(membership(member), named(lead.role)))).toBe(expected);
      expect(outcome(await lead.send('DELETE', `/api/${membership(member)}`))).toBe(expected);
    }
  });

  it('does not replace a wider role by an invitation', async () => {
    const { data } = await invite(lead, { email: frontend.email, ...named(lead.role) });

    const accepted = await frontend.post(`${INVITATIONS}/accept`, { token: data.token });

    expect([accepted.data.role, accepted.data.customRole]).toEqual(['member', undefined]);
    expect(outcome(await frontend.post('pages', {}))).toBe('ok');
  });

  it('manages nothing that could undo its limit', async () => {
    const owner = await app.user(head.group, 'owner');
    const own = { organization: organization.documentId };
    const rename = (who, uid, { id }) =>
      inQuery(who, uid, 'updateMany', { where: { id }, data: { name: 'Renamed' } });
    const attempts = async (who) => [
      outcome(await who.put(url(ROLES, lead.role), { permissions: [{ actions: ['read'] }] })),
      outcome(await who.get('multi-tenant/webhooks', own)),
      outcome(await who.get('multi-tenant/activity', own)),
      outcome(await who.post(GROUPS, { name: 'New', parent: head.group.documentId })),
      outcome(await who.put(url(GROUPS, backend.group), { users: { connect: [who.id] } })),
      outcome(await who.put(url(GROUPS, backend.group), { parent: frontend.group.documentId })),
      outcome(await who.send('DELETE', `/api/${url(GROUPS, backend.group)}`)),
    ];

    expect(await attempts(lead)).toEqual(Array(7).fill(NO));
    await rename(lead, GROUP, frontend.group);
    await rename(lead, ORGANIZATION, organization);
    expect(JSON.stringify(await owner.read(GROUPS, { populate: 'organization' }))).not.toContain(
      'Renamed'
    );
    expect((await attempts(owner)).filter((one) => one === NO)).toEqual([]);
  });
});

describe('narrowing a manager or an owner', () => {
  it('ends the invitations that they could no longer send', async () => {
    const [manager, invited] = [await app.user(head.group, 'manager'), await app.user()];
    const { data } = await invite(manager, { email: invited.email });
    const accept = () => invited.post(`${INVITATIONS}/accept`, { token: data.token });

    await assign(manager, head.group, await define(organization, PROJECTS, 'manager'));
    expect((await accept()).status).toBeGreaterThanOrEqual(400);
    await app.service('member', 'add', {
      userGroup: head.group.documentId,
      user: manager.id,
      customRole: null,
    });
    expect(outcome(await accept())).toBe('ok');
  });

  it('leaves one plain owner, and is no way for a manager or a link to make an owner', async () => {
    const [owner, manager] = [
      await app.user(head.group, 'owner'),
      await app.user(head.group, 'manager'),
    ];
    const role = named(await define(organization, PROJECTS, 'owner'));

    expect(outcome(await manager.put(membership(frontend), role))).toBe(NO);
    expect(outcome(await invite(manager, { email: 'a@example.test', ...role }))).toBe(NO);
    expect(outcome(await invite(owner, { maxUses: 1, ...role }))).toBe('INVALID_INPUT');
    expect(outcome(await owner.put(membership(frontend), role))).toBe('ok');
    expect(outcome(await owner.put(membership(owner), role))).toBe('LAST_OWNER');
  });
});
