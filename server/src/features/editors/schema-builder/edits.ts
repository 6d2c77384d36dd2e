import { isRecord } from '../../../common/collections';
import {
  type AttributeSchema,
  OWNER_ATTRIBUTE,
  type ScopedTypeOptions,
  type TypeSchema,
} from '../../../common/schemas';
import { GROUP, PLUGIN_ID } from '../../../common/uids';

/** A content type as the Content-Type Builder sends it to be created or updated. */
export interface TypeEdit {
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

/**
 * A new type is scoped unless it says otherwise. An existing type keeps the options that the edit
 * omits.
 */
function optionsAfter(
  edit: TypeEdit,
  saved: TypeSchema | undefined
): ScopedTypeOptions | undefined {
  const [sent, before] = [edit, saved].map(
    (type) => type?.pluginOptions?.[PLUGIN_ID] as ScopedTypeOptions | undefined
  );
  const scoped = sent?.scoped ?? (saved ? before?.scoped : true);
  return scoped === undefined ? (sent ?? before) : { ...(sent ?? before), scoped };
}

/** Fills in a type's tenancy options, and gives a scoped type the relation that it needs. */
export function completeEdit(edit: TypeEdit, saved: TypeSchema | undefined): void {
  const options = optionsAfter(edit, saved);
  if (options) edit.pluginOptions = { ...edit.pluginOptions, [PLUGIN_ID]: options };

  let owner = edit.attributes.find(({ name }) => name === OWNER_ATTRIBUTE);
  const existing = saved?.attributes[OWNER_ATTRIBUTE];
  // A type without the `scoped` option is scoped by this relation alone, so deleting the relation
  // would expose every tenant's entries.
  const scoped = options?.scoped ?? (owner !== undefined && existing?.target === GROUP);
  if (scoped && !options?.attribute && !owner?.properties) {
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
