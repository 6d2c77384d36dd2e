type Settings = Record<string, unknown>;

const asObject = (value: unknown): Settings =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Settings) : {};

function ownValue(holder: unknown, key: string): unknown {
  return Object.entries(asObject(holder)).find(([name]) => name === key)?.[1];
}

export const valueAt = (settings: unknown, path: string): unknown =>
  path.split('.').reduce(ownValue, settings);

/** A copy with the value at `path`. Undefined removes it, and objects that are then empty. */
export function withValue(settings: unknown, path: string, value: unknown): Settings {
  const [key, ...rest] = path.split('.');
  const inner = rest.length > 0 ? withValue(ownValue(settings, key), rest.join('.'), value) : value;
  const copy = { ...asObject(settings), [key]: inner };
  if (inner === undefined || (rest.length > 0 && Object.keys(asObject(inner)).length === 0))
    delete copy[key];
  return copy;
}
