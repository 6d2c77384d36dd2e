import { internals } from '../app/host';
import { wrap } from './wrap';

/** The MCP endpoint checks its admin token with this, past Strapi's auth service. */
export function afterAdminTokenCheck(work: () => Promise<void>): void {
  const tokens = internals().admin.services['api-token-admin'];
  // An older Strapi has neither.
  if (!tokens?.authenticateAdminToken && !internals().ai?.mcp) return;
  wrap(tokens, 'authenticateAdminToken', async (original, ...args) => {
    const result = await original(...args);
    if (result.authenticated) await work();
    return result;
  });
}
