import { wrap } from '../host/wrap';
import { patch } from './patch';
import { PERMISSIONS } from './places';
import { sharedPatch } from './shared-patch';

interface PanelCheck {
  /** Sees a caller's query for this type, after Strapi has sanitized it. */
  query?(uid: string, query: unknown): Promise<void>;
  /** Sees the data that a caller sends for this type, before Strapi sanitizes it. */
  input?(uid: string, data: unknown): void;
}

/**
 * Adds a check where Strapi's admin routes and its MCP tools sanitize what a caller sends. It may
 * throw.
 */
export const addPanelCheck = sharedPatch<PanelCheck>((checks) =>
  patch(PERMISSIONS, 'createPermissionsManager', (original, options) => {
    const manager = original(options);
    wrap(manager, 'sanitizeQuery', async (sanitize, ...args) => {
      const query = await sanitize(...args);
      for (const check of checks) await check.query?.(options.model, query);
      return query;
    });
    wrap(manager, 'sanitizeInput', async (sanitize, data, ...rest) => {
      for (const check of checks) check.input?.(options.model, data);
      return sanitize(data, ...rest);
    });
    return manager;
  })
);
