import { internals } from '../app/host';
import { patch } from './patch';
import { part } from './places';

/** The MCP endpoint checks its admin token with this, past Strapi's auth service. */
export function afterAdminTokenCheck(work: () => Promise<void>): void {
  const tokens = part('admin', 'services', 'api-token-admin');
  // An older Strapi has neither.
  if (!tokens.find()?.authenticateAdminToken && !internals().ai?.mcp) return;
  patch(tokens, 'authenticateAdminToken', async (original, ...args) => {
    const result = await original(...args);
    if (result.authenticated) await work();
    return result;
  });
}
