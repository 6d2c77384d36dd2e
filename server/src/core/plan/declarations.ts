import partition from 'lodash/partition.js';
import { z } from 'zod';

import type { ScopedTypeOptions, TypeSchema } from '../../common/schemas';
import { PLUGIN_ID } from '../../common/uids';
import { setting } from '../../config';
import { scopedTypeOptions } from '../../config/type-options';
import { configuredDeclarations, whyNotOwnable } from './configured';
import {
  type Declaration,
  hasOwnGroup,
  resolveScopedTypes,
  type ScopedType,
  walkPath,
} from './scoped-types';

type Schemas = Record<string, TypeSchema>;

/** Every other type is shared, or is Strapi's or the plugin's own. */
export interface TypeClasses {
  scoped: ReadonlyMap<string, ScopedType>;
  /**
   * The types that are declared neither scoped nor shared. Everyone reads them as Strapi's
   * permissions allow, and only the platform writes them.
   */
  platform: ReadonlySet<string>;
}

const sourceOf = (uid: string): string => `pluginOptions["${PLUGIN_ID}"] of ${uid}`;

function schemaOptions({ uid, pluginOptions }: TypeSchema): ScopedTypeOptions {
  const { data, error } = scopedTypeOptions.safeParse(pluginOptions?.[PLUGIN_ID] ?? {});
  if (!error) return { ...data, attribute: data.attribute || undefined };
  throw new Error(
    `${sourceOf(uid)}: ${z.prettifyError(error)}\nThe options are: ${Object.keys(scopedTypeOptions.shape).join(', ')}.`
  );
}

/** The type's `scoped` setting, from the option `types` or else from its schema. */
const saysScoped = (schema: TypeSchema): boolean | undefined =>
  setting('types')[schema.uid]?.scoped ?? schemaOptions(schema).scoped;

/**
 * Every type on an `attribute` path must be scoped, because it decides the owning group of the
 * entries below it, and so no other tenant may change it.
 */
function assertPathCanBeScoped(
  schemas: Schemas,
  declaration: Declaration,
  strapis: Declaration[]
): void {
  const { source } = declaration;
  for (const { uid } of walkPath(schemas, declaration)) {
    if (saysScoped(schemas[uid]) === false)
      throw new Error(
        `${source} scopes ${uid}, which says "scoped": false. Remove that to keep its entries apart. ` +
          'To share them, remove the guard or the "attribute" that leads to it.'
      );
    const reason = strapis.some((other) => other.uid === uid) ? undefined : whyNotOwnable(uid);
    if (reason) throw new Error(`${source} would scope ${uid}, but ${reason}`);
  }
}

/** Decides which types are scoped, and which are the platform's. Throws on a contradiction. */
export function classifyTypes(schemas: Schemas, fromFeatures: Declaration[]): TypeClasses {
  const all = Object.values(schemas);
  const [strapis, others] = partition(fromFeatures, ({ isStrapis }) => isStrapis);
  const fromSchema = (schema: TypeSchema): Declaration => ({
    ...schemaOptions(schema),
    uid: schema.uid,
    source: sourceOf(schema.uid),
  });
  const declared = [
    ...all.map(fromSchema).filter(({ scoped }) => scoped),
    ...configuredDeclarations(schemas),
    ...others,
  ];
  for (const declaration of declared) assertPathCanBeScoped(schemas, declaration, strapis);

  const onPaths = new Set(
    declared.flatMap((declaration) => walkPath(schemas, declaration).map(({ uid }) => uid))
  );
  const silent = all.filter(
    (schema) => !whyNotOwnable(schema.uid) && saysScoped(schema) === undefined
  );
  const byRelation = silent
    .filter((schema) => hasOwnGroup(schema) && !onPaths.has(schema.uid))
    .map(({ uid }): Declaration => ({ uid, source: `The relation "userGroup" of ${uid}` }));

  const scoped = resolveScopedTypes(schemas, [...declared, ...strapis, ...byRelation]);
  const hasScopedType = scoped.size > strapis.length;
  const platform = silent.map(({ uid }) => uid).filter((uid) => hasScopedType && !scoped.has(uid));
  return { scoped, platform: new Set(platform) };
}
