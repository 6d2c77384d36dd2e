import { panel } from './editors';

/** An editor whose role has every permission that there is, except the one that makes staff. */
export async function almightyEditor(app, group, role) {
  const actions = await app.run((strapi) =>
    strapi.service('admin::permission').actionProvider.keys()
  );
  const allowed = actions.filter((action) => action !== 'plugin::multi-tenant.access-all');
  return panel(await app.admin({ group, role, actions: allowed }));
}

/** A client that sends an admin token of `owner`, which may read the name of this type's entries. */
export async function adminTokenOf(app, owner, subject) {
  const action = 'plugin::content-manager.explorer.read';
  const { data } = await owner.send('POST', '/admin/admin-tokens', {
    body: {
      name: `Token of ${owner.email}`,
      lifespan: null,
      adminPermissions: [{ action, subject, properties: { fields: ['name'] } }],
    },
  });
  return app.visitor.with({ Authorization: `Bearer ${data.accessKey}` });
}

/** The answer of one of the MCP endpoint's tools, as text. */
export async function callTool(client, name, input = {}) {
  const body = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: input } };
  const answer = await client
    .with({ Accept: 'application/json, text/event-stream' })
    .send('POST', '/mcp', { body });
  return JSON.stringify(answer.body);
}
