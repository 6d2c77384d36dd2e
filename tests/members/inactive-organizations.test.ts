import { ORGANIZATION } from '../support/fixtures';
import { scoped } from '../support/schemas';
import { at, DELETE, MANAGE, manage, READ } from '../support/screens';
import { useSharedApp } from '../support/shared-app';

const app = useSharedApp(scoped);

const close = ({ documentId }) =>
  app.documents(ORGANIZATION, 'update', { documentId, data: { state: 'inactive' } });
const editorOf = (group, role) => app.admin({ group, role, actions: [READ, MANAGE, DELETE] });
const seat = (group, key) => `multi-tenant/user-groups/${group.documentId}/members/${key}`;
const organizationsOf = async (user) => (await user.read('multi-tenant/me')).organizations;

describe('leaving an inactive organization', () => {
  it('works from what /me says, with or without another organization', async () => {
    const { organization, frontend, backend, rival } = await app.acme();
    await app.service('member', 'add', { userGroup: frontend.group.documentId, user: rival.id });
    await close(organization);

    const [{ listedIn, userGroups }] = await organizationsOf(frontend);
    expect([listedIn, userGroups]).toEqual([[frontend.group.documentId], []]);
    const answers = [
      await frontend.delete(seat(frontend.group, frontend.documentId)),
      await backend.in(organization).delete(seat(backend.group, backend.id)),
      await rival.delete(seat(frontend.group, rival.id)),
    ];

    expect(answers.map(({ status }) => status)).toEqual([204, 204, 204]);
    expect([await organizationsOf(frontend), await organizationsOf(backend)]).toEqual([[], []]);
    expect(await organizationsOf(rival)).toHaveLength(1);
  });

  it('opens nothing else, and keeps the last owner', async () => {
    const { organization, head, frontend, rival } = await app.acme();
    const owner = await app.user(head.group, 'owner');
    await close(organization);

    const answers = [
      await owner.delete(seat(head.group, owner.id)),
      await owner.delete(seat(head.group, head.id)),
      await owner.put(seat(head.group, owner.id), { role: 'member' }),
      await frontend.delete(seat(head.group, frontend.id)),
      await rival.delete(seat(head.group, rival.id)),
    ];

    expect(answers.map(({ code }) => code)).toEqual([
      'LAST_OWNER',
      ...Array(3).fill('ORGANIZATION_INACTIVE'),
      'NOT_FOUND',
    ]);
  });

  it('works on the panel’s route, for one’s own seat only', async () => {
    const { organization, head } = await app.acme();
    const [editor, other] = [await editorOf(head.group, 'manager'), await editorOf(head.group)];
    const path = ({ id }) =>
      at(organization, `groups/${head.group.documentId}/members/adminUser/${id}`);
    await close(organization);

    expect((await editor.delete(path(other))).code).toBe('ORGANIZATION_INACTIVE');
    expect((await editor.delete(path(editor))).status).toBe(200);
    expect((await editor.delete(path(editor))).code).toBe('NOT_FOUND');
  });
});

describe('an interrupted purge', () => {
  const interrupt = ({ documentId }) =>
    app.run(
      (strapi, organization) =>
        strapi
          .plugin('multi-tenant')
          .service('organization')
          .purge({
            organization,
            onProgress() {
              throw new Error('Interrupted');
            },
          }),
      documentId
    );
  const listedFor = async (editor) =>
    (await editor.read(manage('organizations'))).items.map(({ slug, state }) => [slug, state]);

  it('can be found and finished in the panel by an owner, and by nobody else', async () => {
    const { organization, globex, head, rival } = await app.acme();
    const [owner, manager] = [
      await editorOf(head.group, 'owner'),
      await editorOf(head.group, 'manager'),
    ];
    const stranger = await editorOf(rival.group, 'owner');
    await head.create('projects', { name: 'Launch' });
    await expect(interrupt(organization)).rejects.toThrow('Interrupted');
    const purge = at(organization, 'purge');
    const confirmed = { confirm: organization.slug };

    for (const [editor, code, listed] of [
      [manager, 'ORGANIZATION_INACTIVE', []],
      [stranger, 'NOT_FOUND', [[globex.slug, 'active']]],
    ]) {
      const answers = [
        await editor.get(at(organization)),
        await editor.get(purge),
        await editor.post(purge, confirmed),
      ];
      expect(answers.map((answer) => answer.code)).toEqual([code, code, code]);
      expect(await listedFor(editor)).toEqual(listed);
    }
    expect(await listedFor(owner)).toEqual([[organization.slug, 'inactive']]);
    expect(await owner.read(at(organization))).toMatchObject({ role: 'owner', state: 'inactive' });
    expect((await owner.get(at(organization, 'groups'))).code).toBe('ORGANIZATION_INACTIVE');
    expect((await owner.read(purge)).groups).toBe(4);
    expect((await owner.post(purge, confirmed)).status).toBe(200);
    expect(await listedFor(owner)).toEqual([]);
  });

  it('is the only reason for which an owner sees or purges an inactive organization', async () => {
    const { organization, head } = await app.acme();
    const owner = await editorOf(head.group, 'owner');
    await close(organization);

    const answers = [
      await owner.get(at(organization)),
      await owner.post(at(organization, 'purge'), { confirm: organization.slug }),
    ];

    expect(answers.map(({ code }) => code)).toEqual(Array(2).fill('ORGANIZATION_INACTIVE'));
    expect(await listedFor(owner)).toEqual([]);
  });
});
