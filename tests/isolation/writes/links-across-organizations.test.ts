import { act } from '../../support/act';
import { query, withConsultant } from '../library.setup';

describe('links', () => {
  it('are not cloned into another organization', async () => {
    const { frontend, rival, consultant } = await withConsultant();
    const lamp = await frontend.create('lamps', {});
    const { documentId } = await frontend.create('desks', { lamp: lamp.documentId });
    const cloneTo = ({ group }) =>
      act(consultant, 'desk', 'clone', { documentId, data: { userGroup: group.documentId } });

    await expect(cloneTo(rival)).rejects.toThrow('LINK_ACROSS_ORGANIZATIONS');
    expect((await cloneTo(frontend)).entries).toHaveLength(1);
  });

  it('in a column stay inside one organization in createMany and updateMany', async () => {
    const { frontend, rival, consultant } = await withConsultant();
    const [own, foreign] = [await frontend.create('lamps', {}), await rival.create('lamps', {})];
    const { id } = await frontend.create('desks', {});
    const writes = {
      updateMany: (twin) => ({ where: { id }, data: { twin } }),
      createMany: (twin) => ({ data: [{ userGroup: frontend.group.id, twin }] }),
    };

    for (const [method, params] of Object.entries(writes)) {
      await expect(query(consultant, 'desk', method, params(foreign.id))).rejects.toThrow(
        'LINK_ACROSS_ORGANIZATIONS'
      );
      expect((await query(consultant, 'desk', method, params(own.id))).count).toBe(1);
    }
  });
});
