import { isGoverned } from '../../core/plan/models';
import { isStrapisType } from '../../strapi/app/packages';
import { refusal } from '../../strapi/host/errors';
import { contentTypeSchemas } from '../../strapi/host/host';

export const CORE_STORE = 'strapi::core-store';

/** Whether a `--with` value matches a type. For example, `plugin::seo` matches all its types. */
const names = (name: string, uid: string): boolean => uid === name || uid.startsWith(`${name}.`);

/**
 * The app's own shared types are always copied. Another plugin's types are copied only if `also`
 * lists them, because they can be a log or an index of all tenants' entries.
 */
export function sharedTypes(also: string[]): { carried: string[]; left: string[] } {
  const all = Object.keys(contentTypeSchemas()).filter(
    (uid) => !isGoverned(uid) && !isStrapisType(uid)
  );
  const carried = all.filter(
    (uid) => uid.startsWith('api::') || also.some((name) => names(name, uid))
  );
  return { carried, left: all.filter((uid) => !carried.includes(uid)) };
}

export function assertKnown(also: string[], plugins: string[]): void {
  const choices = [
    ...sharedTypes([]).left,
    ...plugins.map((name) => `plugin::${name}`),
    CORE_STORE,
  ];
  const unknown = also.find((name) => !choices.includes(name));
  if (unknown === undefined) return;
  throw refusal(
    'INVALID_INPUT',
    `--with cannot carry "${unknown}". Choose from: ${choices.join(', ')}.`
  );
}
