import { isRecord } from '../../common/collections';
import { patch } from './patch';
import { part } from './places';

/**
 * Strapi rejects a relation in a request body unless the caller may list its target type. The
 * attributes that `exempt` names skip that test: the scope decides what they may point to.
 * `check` sees what a request sent, before the app's own code adds to it.
 */
export function patchInput(
  exempt: (uid: string) => string[],
  check: (uid: string, data: unknown) => Promise<void>
): void {
  const split = (data: unknown, schema: any): [rest: unknown, exempted: object] => {
    if (!isRecord(data)) return [data, {}];
    const names = exempt(schema?.uid).filter((name) => name in data);
    const rest = Object.fromEntries(Object.entries(data).filter(([name]) => !names.includes(name)));
    return names.length === 0
      ? [data, {}]
      : [rest, Object.fromEntries(names.map((name) => [name, data[name]]))];
  };

  patch(part('contentAPI', 'validate'), 'input', (original, data, schema, options) =>
    original(split(data, schema)[0], schema, options)
  );
  patch(part('contentAPI', 'sanitize'), 'input', async (original, data, schema, options) => {
    await check(schema?.uid, data);
    const [rest, exempted] = split(data, schema);
    const sanitized = await original(rest, schema, options);
    return rest === data ? sanitized : { ...sanitized, ...exempted };
  });
}
