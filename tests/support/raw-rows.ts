// This runs in the Strapi process, and asks only Strapi's metadata where rows are stored.
async function readRawRows(strapi, documentId) {
  const [ORGANIZATION, GROUP] = ['organization', 'user-group'].map(
    (name) => `plugin::multi-tenant.${name}`
  );
  const uids = [...Object.keys(strapi.contentTypes), ...Object.keys(strapi.components)];
  const meta = (uid) => strapi.db.metadata.get(uid);
  const read = (table) => strapi.db.getConnection(table).orderBy('id');

  // Every row and link of the app, with `refs` for the columns that hold the id of another row.
  const [rows, links] = [new Map(), new Map()];
  for (const uid of uids) {
    const attributes = Object.entries(meta(uid).attributes);
    for (const row of await read(meta(uid).tableName)) {
      const refs = { id: uid, tenancy_group_id: GROUP, tenancy_organization_id: ORGANIZATION };
      for (const [, { owner, joinColumn, morphColumn, target }] of attributes) {
        if (owner && joinColumn) refs[joinColumn.name] = target;
        if (morphColumn) refs[morphColumn.idColumn.name] = row[morphColumn.typeColumn.name];
      }
      rows.set(`${uid} ${row.id}`, { table: meta(uid).tableName, uid, row, refs });
    }
    for (const [, { joinTable, target }] of attributes.filter(([, { joinTable }]) => joinTable)) {
      const { name: table, on = {}, joinColumn, inverseJoinColumn, morphColumn } = joinTable;
      const column = (inverseJoinColumn ?? morphColumn.idColumn).name;
      for (const row of await read(table).where(on)) {
        const type = target ?? row[morphColumn.typeColumn.name];
        const ends = [`${uid} ${row[joinColumn.name]}`, `${type} ${row[column]}`];
        const refs = { [joinColumn.name]: uid, [column]: type };
        links.set(`${table} ${row.id}`, { table, row: { ...row, id: null }, refs, ends });
      }
    }
  }

  const where = { documentId };
  const { id, userGroups } = await strapi.db
    .query(ORGANIZATION)
    .findOne({ where, populate: ['userGroups'] });
  const own = new Set([`${ORGANIZATION} ${id}`, ...userGroups.map((one) => `${GROUP} ${one.id}`)]);
  for (const [key, { row }] of rows) if (row.tenancy_organization_id === id) own.add(key);
  // A set's loop also reaches what is added to it, so this finds nested components.
  for (const key of own)
    for (const { ends } of links.values())
      if (ends[0] === key && ends[1].split(' ')[0] in strapi.components) own.add(ends[1]);

  const [labels, counts] = [new Map(), {}];
  for (const [key, { uid }] of rows)
    if (own.has(key)) labels.set(key, `${uid} #${(counts[uid] = (counts[uid] ?? 0) + 1)}`);

  const found = {};
  for (const { table, row, refs } of [
    ...[...rows].flatMap(([key, stored]) => (own.has(key) ? stored : [])),
    ...[...links.values()].filter(({ ends }) => ends.some((end) => own.has(end))),
  ]) {
    const labelled = Object.entries(row).map(([column, value]) => {
      const key = `${refs[column]} ${value}`;
      return [column, refs[column] && value !== null ? (labels.get(key) ?? key) : value];
    });
    (found[table] ??= []).push(Object.fromEntries(labelled));
  }
  return found;
}

const parsed = (value) =>
  /^[[{]/.test(value) && typeof value === 'string' ? JSON.parse(value) : value;

/**
 * By table, every column of an organization's entries, components, files and links, but for those
 * that `ignored` matches as `table.column`. The id of one of its rows is replaced by that row's place
 * among those of its model, so that a copy can equal its original.
 */
export async function rawRowsOf(app, { documentId }, ignored = /^$/) {
  const tables = Object.entries(await app.run(readRawRows, documentId)).map(([table, rows]) => {
    const kept = rows.map((row) =>
      Object.keys(row)
        .filter((column) => !ignored.test(`${table}.${column}`))
        .sort()
        .map((column) => [column, parsed(row[column])])
    );
    const inOrder = (a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b));
    return [table, kept.sort(inOrder).map(Object.fromEntries)];
  });
  return Object.fromEntries(tables);
}
