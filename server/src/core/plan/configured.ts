import { OWNER_ATTRIBUTE, type TypeSchema } from '../../common/schemas';
import { accountKindOf, FILE, FOLDER, GROUP, PLUGIN_ID } from '../../common/uids';
import { setting } from '../../config';
import { isStrapisType } from '../../strapi/app/packages';
import type { Declaration } from './scoped-types';

type Schemas = Record<string, TypeSchema>;

const WITHOUT_PATH =
  'Leave "attribute" out to have "userGroup" added, or list the type that it leads to in "types" too.';

export function whyNotOwnable(uid: string): string | undefined {
  if (accountKindOf(uid))
    return 'accounts belong to groups, and are not owned by one. The option "users" isolates them.';
  if (uid === FILE || uid === FOLDER)
    return 'the option "media" scopes files and folders together.';
  if (uid.startsWith(`plugin::${PLUGIN_ID}.`)) return 'the plugin’s own types are always isolated.';
  return isStrapisType(uid) ? 'Strapi needs this type to be the same for all tenants.' : undefined;
}

function faultOf(schemas: Schemas, { uid, attribute }: Declaration): string | undefined {
  if (!Object.hasOwn(schemas, uid)) {
    const choices = Object.keys(schemas).filter((other) => !whyNotOwnable(other));
    return `there is no such content type. Enable its plugin, remove the entry, or choose from: ${choices.join(', ') || '(none)'}.`;
  }
  const { attributes, pluginOptions } = schemas[uid];
  if ((pluginOptions?.[PLUGIN_ID] as { scoped?: unknown } | undefined)?.scoped)
    return `its schema scopes it already, in pluginOptions["${PLUGIN_ID}"]. Remove one of the two.`;
  const taken = attributes[OWNER_ATTRIBUTE] && attributes[OWNER_ATTRIBUTE].target !== GROUP;
  if (taken && !attribute)
    return `it has a "${OWNER_ATTRIBUTE}" that is no relation to ${GROUP}. Rename that, or give an "attribute" that leads to a scoped type.`;
  const reason = whyNotOwnable(uid);
  return reason && `${reason} Remove the entry.`;
}

/** The types that the option `types` scopes. Throws on an entry that cannot work. */
export function configuredDeclarations(schemas: Schemas): Declaration[] {
  return Object.entries(setting('types')).flatMap(([uid, options]): Declaration[] => {
    const declaration: Declaration = {
      ...options,
      attribute: options.attribute || undefined,
      uid,
      source: `The option types["${uid}"]`,
      withoutPath: WITHOUT_PATH,
    };
    // This check also runs for `scoped: false`, which would otherwise seem to override the schema.
    const fault = faultOf(schemas, declaration);
    if (fault) throw new Error(`${declaration.source}: ${fault}`);
    return options.scoped ? [declaration] : [];
  });
}

/** The configured types that a group owns directly, and that need a `userGroup` relation added. */
export const typesNeedingOwners = (schemas: Schemas): string[] =>
  configuredDeclarations(schemas)
    .filter(({ attribute = OWNER_ATTRIBUTE }) => attribute === OWNER_ATTRIBUTE)
    .map(({ uid }) => uid);
