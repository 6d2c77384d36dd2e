import { itWith } from '../../support/features';
import { adminTokenOf, callTool } from '../../support/powers';
import { uid } from '../../support/schemas';
import { app, world } from './projects.setup';

describe('the MCP endpoint', () => {
  itWith('mcp')('gives an admin token what its owner reaches', async () => {
    const listAs = async (admin) => {
      const { accessKey } = await app.run(async (strapi, id) => {
        const owner = await strapi.db
          .query('admin::user')
          .findOne({ where: { id }, populate: ['roles'] });
        const adminPermissions = [
          {
            action: 'plugin::content-manager.explorer.read',
            subject: 'api::project.project',
            properties: { fields: ['name'] },
          },
        ];
        return strapi
          .service('admin::api-token-admin')
          .create({ name: `mcp-${id}`, kind: 'admin', lifespan: null, adminPermissions }, owner);
      }, admin.id);
      const client = app.visitor.with({
        Authorization: `Bearer ${accessKey}`,
        Accept: 'application/json, text/event-stream',
      });
      const body = {
        jsonrpc: '2.0',
        id: 1,
        method: 'tools/call',
        params: { name: 'list_project', arguments: {} },
      };
      const answer = JSON.stringify((await client.send('POST', '/mcp', { body })).body);
      return ['backend', 'frontend', 'rival'].filter((name) => answer.includes(name));
    };

    expect(await listAs(await app.admin({ group: world.frontend.group }))).toEqual(['frontend']);
    expect(await listAs(await app.admin({ actions: 'super' }))).toEqual([
      'backend',
      'frontend',
      'rival',
    ]);
  });

  itWith('mcp')(
    'asks for an organization instead of taking any entry of a single type',
    async () => {
      const { rival, globex } = world;
      await app.documents(uid('homepage'), 'create', {
        data: { name: 'Welcome', userGroup: rival.group.documentId },
      });
      const token = await adminTokenOf(app, await app.admin({ actions: 'super' }), uid('homepage'));

      const answer = await callTool(token, 'get_homepage');

      expect(answer).toContain('Each organization has its own entry');
      expect(answer).not.toContain('Welcome');
      expect(await callTool(token.in(globex), 'get_homepage')).toContain('Welcome');
    }
  );
});
