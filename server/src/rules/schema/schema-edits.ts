import { isRecord } from '../collections';
import { GROUP, PLUGIN_ID } from '../uids';
import {
  type AttributeSchema,
  OWNER_ATTRIBUTE,
  type ScopedTypeOptions,
  type TypeSchema,
} from './owned-types';

/** A content type as the Content-Type Builder sends it to be created or updated. */
interface TypeEdit {
  uid: string;
  kind?: string;
  pluginOptions?: Record<string, unknown>;
  attributes: Array<{ action: string; name: string; properties?: AttributeSchema }>;
}

export const isTypeEdit = (value: unknown): value is TypeEdit =>
  isRecord(value) &&
  typeof value.uid === 'string' &&
  Array.isArray(value.attributes) &&
  value.attributes.every(isRecord);

/** Keeps a type's tenancy options, and gives a scoped type the relation that it needs. */
export function completeEdit(edit: TypeEdit, saved: TypeSchema | undefined): void {
  const options = edit.pluginOptions?.[PLUGIN_ID] ?? saved?.pluginOptions?.[PLUGIN_ID];
  if (options) edit.pluginOptions = { ...edit.pluginOptions, [PLUGIN_ID]: options };
  const { scoped, attribute }: ScopedTypeOptions = options ?? {};

  let owner = edit.attributes.find(({ name }) => name === OWNER_ATTRIBUTE);
  if (scoped && !attribute && !owner?.properties) {
    const existing = saved?.attributes[OWNER_ATTRIBUTE];
    owner = {
      action: existing ? 'update' : 'create',
      name: OWNER_ATTRIBUTE,
      properties: {
        ...{ type: 'relation', relation: 'manyToOne', target: GROUP },
        ...(existing?.target === GROUP && { ...existing, targetAttribute: existing.inversedBy }),
      },
    };
    edit.attributes = [...edit.attributes.filter(({ name }) => name !== OWNER_ATTRIBUTE), owner];
  }

  // The builder rejects manyToOne in a single type, of which a group owns at most one entry anyway.
  const relation = owner?.properties;
  if (edit.kind === 'singleType' && relation?.target === GROUP && relation.relation === 'manyToOne')
    relation.relation = 'oneToOne';
}

export const schemaAfter = ({ uid, kind, pluginOptions, attributes }: TypeEdit): TypeSchema => ({
  uid,
  kind,
  pluginOptions,
  attributes: Object.fromEntries(
    attributes.flatMap(({ name, properties }) => (properties ? [[name, properties]] : []))
  ),
});
