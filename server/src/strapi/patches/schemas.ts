import { OWNER_ATTRIBUTE } from '../../common/schemas';
import { GROUP, PLUGIN_ID, RECORD_TYPES } from '../../common/uids';
import { contentTypes } from '../../content-types';
import { internals } from '../host/host';

const ownSchemas = (): any[] =>
  Object.values<any>(internals().contentTypes).filter((schema) => schema.plugin === PLUGIN_ID);

/**
 * Restores the plugin's attributes. An app's extension with a schema.json replaces all attributes,
 * and may be older than some of them.
 */
export function restoreOwnAttributes(): void {
  for (const [name, { schema }] of Object.entries(contentTypes)) {
    const { attributes } = internals().contentType(`plugin::${PLUGIN_ID}.${name}`);
    const original: Record<string, object> = originalAttributes.get(name) ?? schema.attributes;
    for (const [key, attribute] of Object.entries(original))
      attributes[key] ??= structuredClone(attribute);
  }
}

// Saved at load time, because Strapi applies an extension to the objects that the plugin exports.
const originalAttributes = new Map(
  Object.entries(contentTypes).map(([name, { schema }]) => [name, schema.attributes])
);

export function applyTablePrefix(prefix: string): void {
  for (const schema of ownSchemas()) {
    schema.collectionName = prefix + schema.collectionName;
    for (const index of schema.indexes ?? []) index.name = prefix + index.name;
  }
}

/**
 * Removes `inversedBy` from relations to groups if the app has not added the other side. Strapi
 * would refuse to start, and the plugin does not need that side.
 */
export function dropMissingInverseSides(): void {
  const strapi = internals();
  for (const schema of Object.values<any>({ ...strapi.contentTypes, ...strapi.components })) {
    for (const attribute of Object.values<any>(schema.attributes)) {
      const missing =
        attribute.target === GROUP &&
        attribute.inversedBy &&
        !strapi.contentType(GROUP).attributes[attribute.inversedBy];
      if (missing) delete attribute.inversedBy;
    }
  }
}

/**
 * Adds the relation to the owning group to types whose schemas the app does not control. It is
 * private, so that their responses do not change.
 */
export function addOwners(uids: string[]): void {
  for (const uid of uids) {
    internals().contentType(uid).attributes[OWNER_ATTRIBUTE] ??= {
      type: 'relation',
      relation: 'manyToOne',
      target: GROUP,
      private: true,
      configurable: false,
    };
  }
}

export function hideRecordsFromGraphql(): void {
  const extension = internals().plugin('graphql')?.service('extension');
  for (const uid of RECORD_TYPES) extension?.shadowCRUD(uid).disable();
}
