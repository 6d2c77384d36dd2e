import { names } from '../../support/client';
import { GROUP, ORGANIZATION } from '../../support/fixtures';
import { scoped } from '../../support/schemas';
import { useSharedApp } from '../../support/shared-app';

const app = useSharedApp(scoped);

const GROUPS = 'multi-tenant/user-groups';

describe('the Content Manager', () => {
  it('edits organizations and groups, with the same checks', async () => {
    const [admin, user] = [await app.admin({ actions: 'super' }), await app.user()];
    const save = (method, path, body) =>
      admin.send(method, `/content-manager/collection-types/${path}`, { body });
    const connect = ({ id, documentId }) => ({ connect: [{ id, documentId }], disconnect: [] });
    const untouched = { connect: [], disconnect: [] };

    const { data: organization } = await save('POST', ORGANIZATION, {
      name: 'Initech',
      slug: null,
      userGroups: untouched,
    });
    const { data: root } = await save('POST', GROUP, {
      name: 'Root',
      organization: connect(organization),
      users: connect(user),
      parent: untouched,
    });
    const { data: child } = await save('POST', GROUP, {
      name: 'Child',
      organization: connect(organization),
      parent: connect(root),
    });
    const loop = await save('PUT', `${GROUP}/${root.documentId}`, {
      parent: connect(child),
      organization: untouched,
    });

    expect(organization.slug).toBe('initech');
    expect(loop).toMatchObject({ status: 400, code: 'TREE_LOOP' });
    expect(names(await user.read(GROUPS))).toEqual(['Child', 'Root']);
  });
});
