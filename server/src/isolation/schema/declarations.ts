import { z } from 'zod';

import { setting } from '../../config';
import type { Declaration } from '../../rules/schema/owned-types';
import { scopedTypeOptions } from '../../rules/schema/type-options';
import { accountKindOf, FILE, FOLDER, PLUGIN_ID } from '../../rules/uids';
import { contentTypeSchemas } from '../../strapi/app/host';
import { configuredDeclarations } from './configured';

/** The types that are scoped by their schema or by the plugin's configuration. */
export function scopedDeclarations(schemas = contentTypeSchemas()): Declaration[] {
  const declared = Object.values(schemas).flatMap(({ uid, pluginOptions }): Declaration[] => {
    const source = `pluginOptions["${PLUGIN_ID}"] of ${uid}`;
    const { data, error } = scopedTypeOptions.safeParse(pluginOptions?.[PLUGIN_ID] ?? {});
    if (error)
      throw new Error(
        `${source}: ${z.prettifyError(error)}\nThe options are: ${Object.keys(scopedTypeOptions.shape).join(', ')}.`
      );
    if (data.scoped && accountKindOf(uid)) {
      throw new Error(
        `${source}: accounts belong to groups, and are not owned by one. Set "users: true" in the plugin’s configuration instead.`
      );
    }
    return data.scoped ? [{ ...data, attribute: data.attribute || undefined, uid, source }] : [];
  });
  const media = setting('media') ? [FILE, FOLDER] : [];
  return [
    ...declared,
    ...configuredDeclarations(schemas),
    ...media.map((uid) => ({ uid, scoped: true, library: true, source: 'The option "media"' })),
  ];
}
