import { names } from '../../support/client';
import { GROUP, ORGANIZATION } from '../../support/fixtures';
import { codeOf } from '../../support/refusals';
import { scoped } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const app = useSharedApp(scoped);

const GROUPS = 'multi-tenant/user-groups';

const change = (group, data) =>
  app.documents(GROUP, 'update', { documentId: group.documentId, data });

const parentOf = async ({ documentId }) =>
  (await app.documents(GROUP, 'findOne', { documentId, populate: 'parent' })).parent?.name;

describe('the group tree', () => {
  const shapes = (group) => [
    group.id,
    group.documentId,
    [group.documentId],
    { id: group.id },
    { connect: [group.documentId] },
    { set: [group.id] },
  ];

  it('refuses a loop from either side, in any shape', async () => {
    const { head, frontend } = await app.acme();

    for (const parent of [...shapes(frontend.group), ...shapes(head.group)])
      expect(await codeOf(change(head.group, { parent }))).toBe('TREE_LOOP');
    for (const children of shapes(head.group))
      expect(await codeOf(change(frontend.group, { children }))).toBe('TREE_LOOP');
    expect(await parentOf(head.group)).toBeUndefined();
  });

  it('refuses a parent in another organization, from either side', async () => {
    const { frontend, rival, organization } = await app.acme();

    for (const value of shapes(rival.group)) {
      for (const data of [{ parent: value }, { children: value }]) {
        expect(await codeOf(change(frontend.group, data))).toBe('PARENT_IN_OTHER_ORGANIZATION');
      }
    }
    expect(await codeOf(app.group('x', { organization, parent: rival.group }))).toBe(
      'PARENT_IN_OTHER_ORGANIZATION'
    );
    expect(await parentOf(frontend.group)).toBe('Engineering');
  });

  it('keeps every group in its one organization', async () => {
    const { frontend, organization, globex } = await app.acme();
    const changeOrganization = (which, userGroups) =>
      app.documents(ORGANIZATION, 'update', { documentId: which.documentId, data: { userGroups } });

    expect(await codeOf(app.group('x', {}))).toBe('ORGANIZATION_REQUIRED');
    for (const value of [...shapes(globex), null, [], { disconnect: [organization.documentId] }]) {
      expect(await codeOf(change(frontend.group, { organization: value }))).toBe(
        'ORGANIZATION_FIXED'
      );
    }
    expect(await codeOf(changeOrganization(globex, { connect: [frontend.group.id] }))).toBe(
      'ORGANIZATION_FIXED'
    );
    expect(await codeOf(changeOrganization(organization, []))).toBe('ORGANIZATION_FIXED');
    expect(await codeOf(change(frontend.group, { organization: organization.documentId }))).toBe(
      'accepted'
    );
  });

  it('lets only one of two crossing moves through', async () => {
    for (let round = 0; round < 5; round += 1) {
      const { frontend, backend } = await app.acme();

      const codes = await Promise.all([
        codeOf(change(frontend.group, { parent: backend.group.id })),
        codeOf(change(backend.group, { parent: frontend.group.id })),
      ]);

      expect(codes.sort()).toEqual(['TREE_LOOP', 'accepted']);
    }
  });

  it('is at most 32 deep, also by moving a branch', async () => {
    const { organization, head, engineering } = await app.acme();
    const chain = [await app.group('1', { organization })];
    while (chain.length < 32) chain.push(await app.group('next', { parent: chain.at(-1) }));

    await expect(app.group('33', { parent: chain[31] })).rejects.toThrow('depth of 32');
    expect(await codeOf(change(head.group, { parent: chain[29].id }))).toBe('LIMIT_REACHED');
    expect(await codeOf(change(engineering.group, { parent: chain[29].id }))).toBe('accepted');
  });

  it('changes nothing when the app catches a refusal and commits', async () => {
    const { head, frontend } = await app.acme();

    await app.run(
      (strapi, uid, id, parent) =>
        strapi.db.transaction(async () => {
          await strapi.db
            .query(uid)
            .update({ where: { id }, data: { name: 'Lost', parent } })
            .catch(() => undefined);
          await strapi.db.query(uid).update({ where: { id: parent }, data: { name: 'Kept' } });
        }),
      GROUP,
      head.group.id,
      frontend.group.id
    );

    expect(names(await head.read(GROUPS))).toEqual([
      'Backend',
      'Engineering',
      'Head office',
      'Kept',
    ]);
    expect(await parentOf(head.group)).toBeUndefined();
  });
});
