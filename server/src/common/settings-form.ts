import { isRecord } from './collections';
import type { Settings } from './settings';

interface Named {
  /** Where the value is in an organization's `settings`, such as `theme.primary`. */
  path: string;
  label: string;
}

export type SettingsField = Named &
  (
    | { type: 'text' | 'colour' | 'boolean' | 'number' }
    | { type: 'choice'; choices: readonly string[] }
  );

/** With its value in `defaultSettings`, if it has one. */
export type ShownField = SettingsField & { default?: unknown };

/** Stands for a value whose path runs through something that is not an object. */
const BLOCKED = Symbol('blocked');

function valueAt(settings: unknown, path: string): unknown {
  return path.split('.').reduce((parent, key) => {
    if (parent === undefined || parent === null) return undefined;
    if (!isRecord(parent)) return BLOCKED;
    return Object.hasOwn(parent, key) ? parent[key] : undefined;
  }, settings);
}

const asText = (value: unknown): string => (value === BLOCKED ? 'blocked' : JSON.stringify(value));

const COLOUR = /^#(?:[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i;

/** Describes what the field expects, or returns undefined if `value` is valid. */
function expectation(field: SettingsField, value: unknown): string | undefined {
  const unless = (fits: boolean, wanted: string): string | undefined => (fits ? undefined : wanted);
  switch (field.type) {
    case 'text':
      return unless(typeof value === 'string', 'a text');
    case 'colour':
      return unless(typeof value === 'string' && COLOUR.test(value), 'a colour such as #4945ff');
    case 'boolean':
      return unless(typeof value === 'boolean', 'true or false');
    case 'number':
      return unless(typeof value === 'number', 'a number');
    case 'choice':
      return unless(field.choices.includes(value as string), `one of: ${field.choices.join(', ')}`);
  }
}

/**
 * The first field with an invalid value. A value that is empty, or the same as `before`, passes.
 */
export function misfitIn(
  form: readonly SettingsField[],
  settings: unknown,
  before?: unknown
): { path: string; message: string } | undefined {
  for (const field of form) {
    const value = valueAt(settings, field.path);
    const isKept = asText(value) === asText(valueAt(before, field.path));
    const wanted = value === undefined || value === null ? undefined : expectation(field, value);
    if (wanted && !isKept)
      return { path: field.path, message: `"${field.label}" must be ${wanted}.` };
  }
  return undefined;
}

export const formWithDefaults = (
  form: readonly SettingsField[],
  defaults: Settings
): ShownField[] => form.map((field) => ({ ...field, default: valueAt(defaults, field.path) }));
