import { isRecord, unique } from './collections';

export type Settings = Record<string, unknown>;

/** Objects merge key by key. Any other value replaces its default, lists and null included. */
export function mergeSettings(defaults: Settings, own: Settings): Settings {
  const merged = (key: string): unknown => {
    if (!Object.hasOwn(own, key)) return structuredClone(defaults[key]);
    const [fallback, value] = [Object.hasOwn(defaults, key) && defaults[key], own[key]];
    return isRecord(fallback) && isRecord(value) ? mergeSettings(fallback, value) : value;
  };
  const keys = unique([...Object.keys(defaults), ...Object.keys(own)]);
  return Object.fromEntries(keys.map((key) => [key, merged(key)]));
}

export const hasFeature = ({ features }: Settings, name: string): boolean =>
  isRecord(features) && features[name] === true;

/**
 * Whether objects and lists nest more than `levels` deep. It never looks further down than that.
 */
export function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((item) => isDeeperThan(item, levels - 1));
}
