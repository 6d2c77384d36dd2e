import { isRecord } from '../../rules/collections';
import { host, internals } from '../app/host';
import { noteHook } from './trace';
import { wrap } from './wrap';

/**
 * Strapi rejects a relation in a request body unless the caller may list its target type. The
 * attributes that `exempt` names skip that test: the scope decides what they may point to.
 */
export function hookInput(exempt: (uid: string) => string[]): void {
  const { validate, sanitize } = host().contentAPI;

  const split = (data: unknown, schema: any): [rest: unknown, held: object] => {
    noteHook('input');
    if (!isRecord(data)) return [data, {}];
    const names = exempt(schema?.uid).filter((name) => name in data);
    const rest = Object.fromEntries(Object.entries(data).filter(([name]) => !names.includes(name)));
    return names.length === 0
      ? [data, {}]
      : [rest, Object.fromEntries(names.map((name) => [name, data[name]]))];
  };

  wrap(validate, 'input', (original, data, schema, options) =>
    original(split(data, schema)[0], schema, options)
  );
  wrap(sanitize, 'input', async (original, data, schema, options) => {
    const [rest, held] = split(data, schema);
    const sanitized = await original(rest, schema, options);
    return rest === data ? sanitized : { ...sanitized, ...held };
  });
}

/** Shows `check` what the Content Manager is sent for a type, before Strapi cleans it. */
export function beforePanelInput(uid: string, check: (data: unknown) => void): void {
  wrap(
    internals().service('admin::permission'),
    'createPermissionsManager',
    (original, options) => {
      const manager = original(options);
      if (options.model !== uid) return manager;
      wrap(manager, 'sanitizeInput', async (sanitize, data, ...rest) => {
        check(data);
        return sanitize(data, ...rest);
      });
      return manager;
    }
  );
}
