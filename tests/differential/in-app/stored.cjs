// Turns the rows of the tables into entries that name each other by document, locale and status.

/** Who wrote a row is not generated, folders have no fields to compare, and the rest is derived. */
const SKIPPED = ['id', 'createdBy', 'updatedBy', 'localizations', 'folder', 'userGroup'];

const byColumn = (column) => (a, b) => (a[column] ?? 0) - (b[column] ?? 0);

/** The `[uid, id]` of what an attribute of a row links to, in order. */
function targetsOf(tables, row, { joinTable, joinColumn, morphColumn, owner, target }) {
  if (morphColumn) {
    const id = row[morphColumn.idColumn.name];
    return id === null ? [] : [[row[morphColumn.typeColumn.name], id]];
  }
  if (joinColumn && owner)
    return row[joinColumn.name] === null ? [] : [[target, row[joinColumn.name]]];
  // The other side holds it.
  if (!joinTable) return [];
  const { name, on = {}, orderBy = {}, morphColumn: morph, inverseJoinColumn } = joinTable;
  const isOwn = (link) =>
    link[joinTable.joinColumn.name] === row.id &&
    Object.entries(on).every(([column, value]) => link[column] === value);
  const links = tables[name].filter(isOwn).sort(byColumn(Object.keys(orderBy)[0]));
  return links.map((link) =>
    morph
      ? [link[morph.typeColumn.name], link[morph.idColumn.name], link.field]
      : [target, link[inverseJoinColumn.name]]
  );
}

function describeStored(models, tables) {
  const modelOf = (uid) => models.find((model) => model.uid === uid);
  const rowOf = (uid, id) => tables[modelOf(uid)?.tableName]?.find((row) => row.id === Number(id));
  const isComponent = (uid) => String(uid).startsWith('parts.');
  const keyOf = (uid, row) =>
    [uid, row.document_id, row.locale, row.published_at ? 'published' : 'draft'].join(' ');
  const inUse = new Set();
  /** The targets of each to-one relation that has several. */
  const rivals = [];
  const sourcesOf = new Map();

  function describe(uid, row) {
    const [entry, held, links] = [{}, {}, []];
    for (const [name, attribute] of Object.entries(modelOf(uid).attributes)) {
      if (SKIPPED.includes(name)) continue;
      if (attribute.type !== 'relation') {
        const value = row[attribute.columnName];
        if (value !== null) entry[name] = attribute.type === 'datetime' ? new Date(value) : value;
        continue;
      }
      for (const [target, id, field] of targetsOf(tables, row, attribute)) {
        const linked = rowOf(target, id);
        entry[name] ??= [];
        links.push(id);
        if (linked && attribute.morphColumn)
          sourcesOf.set(linked, [...(sourcesOf.get(linked) ?? []), keyOf(uid, row)]);
        if (!linked) entry[name].push(`a deleted ${target}`);
        else if (!isComponent(target))
          entry[name].push([keyOf(target, linked), field ?? []].flat().join(' '));
        else if (name === 'related') entry[name].push(`${target} ${linked.name}`);
        else {
          const part = describe(target, linked);
          inUse.add(linked);
          entry[name].push({ component: target, ...part.entry });
          (held[name] ??= []).push({ uid: target, id, held: part.held });
        }
      }
      // A to-one relation may link to a draft and a published version, in no order. That of a
      // file's uses is only the order of each entry's files.
      if (/ToOne$/.test(attribute.relation) || name === 'related') entry[name]?.sort();
      if (/ToOne$/.test(attribute.relation) && entry[name]?.length > 1) rivals.push(entry[name]);
    }
    return { entry, held, links };
  }

  const [entries, rows] = [{}, {}];
  for (const { uid, tableName } of models) {
    if (isComponent(uid) || uid === 'plugin::upload.folder') continue;
    rows[uid] = tables[tableName].map((row) => {
      const { entry, held, links } = describe(uid, row);
      (entries[keyOf(uid, row)] ??= []).push(entry);
      const parent = entry.parent?.[0].split(' ')[1];
      const { id, document_id: documentId, locale, published_at: publishedAt } = row;
      return { id, documentId, locale, isPublished: Boolean(publishedAt), parent, held, links };
    });
  }
  for (const { uid, tableName } of models.filter((model) => isComponent(model.uid))) {
    const unused = tables[tableName].filter((row) => !inUse.has(row));
    entries[`unused ${uid}`] = unused.map((row) => JSON.stringify(describe(uid, row).entry)).sort();
  }
  // Many rows can point to one whose side of the relation is to-one.
  rivals.push(...[...sourcesOf.values()].filter((sources) => sources.length > 1));
  return { entries, rows, rivals };
}

module.exports = { describeStored, targetsOf };
