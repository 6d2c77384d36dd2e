import { panel } from '../support/editors';
import { scoped } from '../support/schemas';
import { at, MANAGE, READ, TOKENS } from '../support/screens';
import { useSharedApp } from '../support/shared-app';
import { allowAddresses, pathOf, useReceivers, WEBHOOKS } from '../webhooks/support';
import { asActor, linesOf, PLATFORM, recordedBy, recordsOf, tenants } from './support';

const app = useSharedApp(scoped);
const newReceiver = useReceivers();
let organization, owner, head, frontend, backend, rival;

beforeEach(async () => {
  ({ organization, owner, head, frontend, backend, rival } = await tenants(app));
});

const membership = (user) => `multi-tenant/user-groups/${user.group.documentId}/members/${user.id}`;

describe('what is recorded', () => {
  it('says who changed a member’s role, and who removed them', async () => {
    const records = await recordedBy(owner, async () => {
      await owner.update(membership(frontend), { role: 'viewer' });
      await owner.delete(membership(frontend));
    });

    const about = { actor: asActor(owner), subject: frontend.documentId, name: frontend.email };
    expect(records).toMatchObject([
      { ...about, action: 'member.update', details: { role: 'viewer', previousRole: 'member' } },
      { ...about, action: 'member.remove', userGroup: { name: 'Frontend' } },
    ]);
  });

  it('follows an invitation, without its token', async () => {
    const guest = await app.user();
    let token;
    const records = await recordedBy(owner, async () => {
      const data = { email: guest.email, userGroup: backend.group.documentId };
      ({ token } = await owner.create('multi-tenant/invitations', data));
      await guest.create('multi-tenant/invitations/accept', { token });
    });

    expect(records).toMatchObject([
      { action: 'invitation.create', actor: asActor(owner), name: guest.email },
      { action: 'member.add', actor: asActor(guest) },
      { action: 'invitation.accept', actor: asActor(guest) },
    ]);
    expect(JSON.stringify(records)).not.toContain(token);
  });

  it('records settings and domains', async () => {
    const records = await recordedBy(owner, async () => {
      const data = { name: organization.name, settings: { colour: 'red' } };
      await owner.update(`multi-tenant/organizations/${organization.documentId}`, data);
      await owner.update(`multi-tenant/organizations/${organization.documentId}`, data);
      const { documentId } = await owner.create('multi-tenant/domains', { hostname: 'shop.test' });
      await owner.delete(`multi-tenant/domains/${documentId}`);
    });

    expect(linesOf(records)).toEqual([
      'organization.update settings',
      'domain.add',
      'domain.remove',
    ]);
    expect(records[2]).toMatchObject({ actor: asActor(owner), name: 'shop.test', userGroup: null });
  });

  it('records a token that an owner creates and revokes, and what it does', async () => {
    const admin = await app.admin({
      group: head.group,
      role: 'owner',
      actions: [READ, MANAGE, TOKENS],
    });
    let key;
    const records = await recordedBy(owner, async () => {
      const data = { name: 'Importer', userGroup: backend.group.documentId };
      ({ key } = await admin.create(at(organization, 'own-tokens'), data));
      await app.visitor.with({ Authorization: `Bearer ${key}` }).create('projects', { name: 'A' });
      const [{ token }] = await app.service('token', 'list', {
        organization: organization.documentId,
      });
      await admin.delete(at(organization, `tokens/${token}`));
    });

    const actor = {
      kind: 'adminUser',
      documentId: admin.documentId,
      name: admin.email.split('@')[0],
    };
    expect(records).toMatchObject([
      { action: 'token.add', actor, name: 'Importer', details: { role: 'member' } },
      { action: 'entry.create', actor: { kind: 'token', name: 'Importer' } },
      { action: 'token.remove', actor, name: 'Importer' },
    ]);
    expect(JSON.stringify(records)).not.toContain(key);
  });

  it('records a custom role, and who was given it', async () => {
    const records = await recordedBy(owner, async () => {
      const permissions = [{ actions: ['read'] }];
      const { documentId } = await owner.create('multi-tenant/roles', {
        name: 'Reader',
        permissions,
      });
      await owner.update(`multi-tenant/roles/${documentId}`, { name: 'Guest', permissions });
      await owner.update(membership(frontend), { customRole: documentId });
      await owner.delete(membership(frontend));
      await owner.delete(`multi-tenant/roles/${documentId}`);
    });

    expect(records).toMatchObject([
      { action: 'role.create', actor: asActor(owner), name: 'Reader' },
      { action: 'role.update', name: 'Guest', fields: ['name'] },
      { action: 'member.update', details: { customRole: 'Guest' } },
      { action: 'member.remove' },
      { action: 'role.delete', name: 'Guest' },
    ]);
  });

  it('records a webhook, without its URL or its secret', async () => {
    await allowAddresses(app, '127.0.0.1');
    const { url } = await newReceiver();
    let webhook;
    const records = await recordedBy(owner, async () => {
      webhook = await owner.create(WEBHOOKS, { name: 'Deploy', url, events: ['entry.publish'] });
      await owner.update(pathOf(webhook), { name: 'Deploy', url: `${url}/2` });
      await owner.delete(pathOf(webhook));
    });

    expect(linesOf(records)).toEqual(['webhook.create', 'webhook.update url', 'webhook.delete']);
    expect(records[2]).toMatchObject({ actor: asActor(owner), name: 'Deploy' });
    for (const secret of [url, webhook.secret])
      expect(JSON.stringify(records)).not.toContain(secret);
  });

  it('keeps the records of deleted groups for those who managed them', async () => {
    const [manager, sibling] = [
      await app.user(frontend.group, 'manager'),
      await app.user(backend.group, 'manager'),
    ];
    const below = async ({ documentId: parent }, name) =>
      manager.create('multi-tenant/user-groups', { name, parent });
    const records = await recordedBy(manager, async () => {
      const interns = await below(frontend.group, 'Interns');
      for (const { documentId } of [await below(interns, 'Summer'), interns])
        await manager.delete(`multi-tenant/user-groups/${documentId}`);
    });

    expect(records.map(({ action, name, userGroup }) => [action, name, userGroup.name])).toEqual([
      ['group.create', 'Interns', 'Interns'],
      ['group.create', 'Summer', 'Summer'],
      ['group.delete', 'Summer', 'Interns'],
      ['group.delete', 'Interns', frontend.group.name],
    ]);
    expect(await recordsOf(manager, { userGroup: records[1].subject })).toEqual([records[1]]);
    expect(await recordsOf(sibling, { actor: manager.documentId })).toEqual([]);
    expect(await recordsOf(owner, { actor: manager.documentId })).toHaveLength(4);
  });

  it('records a bound token that is deleted in Strapi’s settings', async () => {
    const { id } = await app.token(frontend.group);
    const revoke = () => app.run((strapi, id) => strapi.service('admin::api-token').revoke(id), id);

    expect(linesOf(await recordedBy(owner, revoke))).toEqual(['token.remove']);
  });
});

describe('the actor', () => {
  const actorsOf = async (act) => (await recordedBy(owner, act)).map(({ actor }) => actor);

  it('keeps their name after they have left, or deleted their account', async () => {
    const actors = await actorsOf(async () => {
      for (const user of [frontend, backend]) await user.create('projects', { name: 'A' });
      await frontend.delete(membership(frontend));
      await backend.delete(`users/${backend.id}`);
    });

    expect(actors).toEqual([frontend, backend, frontend, backend].map(asActor));
  });

  it('is the platform for staff, a platform-wide token and unscoped code', async () => {
    const [staff, token] = [await app.admin({ actions: 'super' }), await app.token()];
    await app.service('token', 'markPlatformWide', { token: token.id });
    const data = { name: 'A', userGroup: frontend.group.documentId };

    const actors = await actorsOf(async () => {
      await panel(staff).in(organization).add('project', data);
      await token.create('projects', data);
      await frontend.run(
        (strapi, data) =>
          strapi
            .plugin('multi-tenant')
            .service('scope')
            .runUnscoped(() => strapi.documents('api::project.project').create({ data })),
        data
      );
    });

    expect(actors).toEqual([PLATFORM, PLATFORM, PLATFORM]);
  });

  it('is the account that a job runs as', async () => {
    const actors = await actorsOf(() =>
      rival.run(
        (strapi, user) =>
          strapi
            .plugin('multi-tenant')
            .service('scope')
            .runAs({ user }, () => strapi.documents('api::project.project').create({ data: {} })),
        frontend.id
      )
    );

    expect(actors).toEqual([asActor(frontend)]);
  });
});
