/**
 * A hidden content type for the plugin's bookkeeping. Being a content type puts it in
 * `strapi export`, and referring to others by documentId lets it survive the import's new ids.
 */
export function recordType(
  name: string,
  attributes: Record<string, object>,
  indexes: string[][],
  pluralName = `${name}s`
): { schema: { collectionName: string; attributes: Record<string, object> } & object } {
  const collectionName = `tenancy_${pluralName.replace(/-/g, '_')}`;
  const schema = {
    kind: 'collectionType',
    collectionName,
    info: { singularName: name, pluralName, displayName: name },
    options: { draftAndPublish: false },
    pluginOptions: {
      'content-manager': { visible: false },
      'content-type-builder': { visible: false },
    },
    // Strapi writes each attribute's column name into its definition, so none may be shared.
    attributes: Object.fromEntries(
      Object.entries(attributes).map(([key, value]) => [key, { ...value }])
    ),
    indexes: indexes.map((columns) => ({ name: `${collectionName}_${columns[0]}_idx`, columns })),
  };
  return { schema };
}
