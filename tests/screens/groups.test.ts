import { at } from '../support/screens';
import { acme, group, groups, manager, owner } from './screens.setup';

describe('the tree', () => {
  it('gives a manager their branch, without its parent', async () => {
    expect(await manager.read(at(acme, 'groups'))).toMatchObject([
      { name: 'Frontend', parent: null, role: 'manager', members: 2 },
    ]);
  });

  it('moves a group under another and to the top, and refuses a loop', async () => {
    const { documentId } = await owner.create(at(acme, 'groups'), { name: 'Roaming' });
    const move = async (parent) => {
      await owner.update(at(acme, `groups/${documentId}`), { parent });
      return (await owner.read(at(acme, 'groups'))).find(({ name }) => name === 'Roaming').parent;
    };

    expect(await move(groups.backend.documentId)).toBe(groups.backend.documentId);
    expect((await owner.put(group('backend'), { parent: documentId })).code).toBe('TREE_LOOP');
    expect(await move(null)).toBeNull();
    expect((await manager.put(group('frontend'), { parent: null })).code).toBe('ROLE_TOO_LOW');
    expect((await owner.delete(group('engineering'))).code).toBe('NOT_EMPTY');
  });
});
