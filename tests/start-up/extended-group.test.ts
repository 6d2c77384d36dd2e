import { withApp } from '../support/app';
import { names } from '../support/client';
import { guardedTypes, relation, text } from '../support/schemas';

const { workspace } = guardedTypes;
const typesWith = (changes) => ({ types: { ...guardedTypes, ...changes } });

describe('an app that extends the group type', () => {
  it('works, and is guarded from the inverse side', async () => {
    // As the replaced plugin's users wrote it: without the attributes that came later.
    const attributes = {
      name: text,
      users: relation('oneToMany', 'plugin::users-permissions.user'),
      workspaces: relation('oneToMany', 'workspace', { mappedBy: 'userGroup' }),
    };
    const files = {
      'src/extensions/multi-tenant/content-types/user-group/schema.json': JSON.stringify({
        attributes,
      }),
    };
    const router = { ...workspace.router, delete: {} };

    await withApp({ ...typesWith({ workspace: { ...workspace, router } }), files }, async (app) => {
      await app.start();
      const { engineering, frontend, backend, rival } = await app.acme();
      const manager = await app.user(engineering.group, 'manager');
      const [own, foreign] = [
        await frontend.create('workspaces', { name: 'own' }),
        await rival.create('workspaces', { name: 'foreign' }),
      ];
      const pull = ({ id }) =>
        manager.put(`multi-tenant/user-groups/${backend.group.documentId}`, {
          workspaces: { connect: [id] },
        });

      expect([(await pull(foreign)).status, (await pull(own)).status]).toEqual([400, 200]);
      expect([
        names(await backend.read('workspaces')),
        names(await rival.read('workspaces')),
      ]).toEqual([['own'], ['foreign']]);
    });
  });
});
