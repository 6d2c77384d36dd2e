/** The `plugins` and `files` of an app with a plugin of its own, whose types have these attributes. */
export function localPlugin(name, types, server = {}) {
  const contentTypes = Object.entries(types).map(([singularName, attributes]) => {
    const info = { singularName, pluralName: `${singularName}s`, displayName: singularName };
    const collectionName = `${name}_${singularName}s`;
    return [singularName, { schema: { kind: 'collectionType', collectionName, info, attributes } }];
  });
  return {
    plugins: { [name]: { enabled: true, resolve: `./src/plugins/${name}` } },
    files: {
      [`src/plugins/${name}/package.json`]: JSON.stringify({
        name,
        strapi: { kind: 'plugin', name },
      }),
      [`src/plugins/${name}/strapi-server.js`]: {
        contentTypes: Object.fromEntries(contentTypes),
        ...server,
      },
    },
  };
}
