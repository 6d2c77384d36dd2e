// Runs inside the app, and reads what is stored by SQL, past Strapi and the plugin.
const { targetsOf } = require('../../differential/in-app/stored.cjs');
const tablesOf = require('../../differential/in-app/tables.cjs');

const FILE = 'plugin::upload.file';
const IN_MODEL = /\.(project|task|comment|tag|page|section|pointer|file)$/;

const uidOf = (type) => `api::${type}.${type}`;

function describe(metadata, tables, parents) {
  const rowsOf = (uid) => tables[metadata.get(uid).tableName];
  const links = (uid, row, name) => targetsOf(tables, row, metadata.get(uid).attributes[name]);
  const linked = (uid, row, name) =>
    links(uid, row, name).flatMap(
      ([target, id]) => rowsOf(target).find((each) => each.id === id) ?? []
    );
  const groupsOf = (uid, row) => links(uid, row, 'userGroup').map(([, id]) => id);
  const ownerOf = (row) => [row.tenancy_group_id, row.tenancy_organization_id];
  /** A to-one relation that has several links gets a name that the model never expects. */
  const one = (rows) => (rows.length > 1 ? { name: 'several' } : rows[0]);

  const entries = Object.entries({ project: undefined, ...parents }).flatMap(([type, attribute]) =>
    rowsOf(uidOf(type)).map((row) => {
      const parent = attribute
        ? one(linked(uidOf(type), row, attribute))?.name
        : groupsOf(uidOf(type), row);
      return [row.name, row.published_at ? 'published' : 'draft', parent, ...ownerOf(row)].join();
    })
  );

  const PAGE = uidOf('page');
  const pointer = (row) => row && { project: one(linked('parts.pointer', row, 'project')) };
  const covers = (page) => (file) =>
    links(FILE, file, 'related').some((use) => String(use) === `${PAGE},${page.id},cover`);
  const pages = rowsOf(PAGE).map((row) => ({
    ...row,
    publishedAt: row.published_at,
    badge: pointer(linked(PAGE, row, 'badge')[0]),
    blocks: linked(PAGE, row, 'blocks').map((section) => ({
      pointers: linked('parts.section', section, 'pointers').map(pointer),
    })),
    cover: one(rowsOf(FILE).filter(covers(row))),
    owner: [groupsOf(PAGE, row), ...ownerOf(row)],
  }));

  const [tag] = rowsOf(uidOf('tag'));
  return {
    entries,
    tagged: linked(uidOf('tag'), tag, 'projects').map(({ name }) => name),
    pages,
    files: rowsOf(FILE).map((row) => `${row.name} ${[groupsOf(FILE, row), ...ownerOf(row)]}`),
  };
}

module.exports = (strapi, parents) => {
  const tables = tablesOf(strapi, IN_MODEL);
  return async () => describe(strapi.db.metadata, await tables.read(), parents);
};
