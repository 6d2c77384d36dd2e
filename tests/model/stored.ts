import { names } from '../support/client';
import { PAGE_POPULATE, pageLine, versionLine } from './page-lines';
import { PARENT } from './world';

/** Notes the head of each statement that writes, which names its table. */
export function watchWrites(strapi) {
  globalThis.writes = { entries: '', pages: '' };
  strapi.db.connection.on('query', ({ sql }) => {
    if (!/^\s*(insert|update|delete)/i.test(sql)) return;
    for (const part of Object.keys(globalThis.writes)) globalThis.writes[part] += sql.slice(0, 80);
  });
}

const lastDumps = {};

/** Reads a part of the data again only if one of its `tables` was written. */
async function current(app, part, tables, ...dumping) {
  const writes = await app.run((strapi, part) => {
    const heads = globalThis.writes[part];
    globalThis.writes[part] = '';
    return heads;
  }, part);
  if (tables.test(writes)) lastDumps[part] = await app.run(...dumping);
  return lastDumps[part];
}

/** Every row, with the owner that the plugin stores and the parent that its relation names. */
async function dump(strapi, parents) {
  const rows = [];
  for (const [type, attribute] of Object.entries(parents)) {
    const stored = await strapi.db.connection(`${type}s`);
    for (const entry of await strapi.db
      .query(`api::${type}.${type}`)
      .findMany({ populate: [attribute] })) {
      const { tenancy_group_id: group, tenancy_organization_id: organization } = stored.find(
        ({ id }) => id === entry.id
      );
      rows.push(
        [
          entry.name,
          entry.publishedAt ? 'published' : 'draft',
          entry[attribute]?.name,
          group,
          organization,
        ].join()
      );
    }
  }
  const [tag] = await strapi.db.query('api::tag.tag').findMany({ populate: ['projects'] });
  return { rows: rows.sort(), tagged: tag.projects.map(({ name }) => name).sort() };
}

async function dumpPages(strapi, populate) {
  const withOwners = async (uid, table, params) => {
    const stored = await strapi.db.connection(table);
    return (await strapi.db.query(uid).findMany(params)).map((entry) => {
      const row = stored.find(({ id }) => id === entry.id);
      return {
        ...entry,
        owner: [entry.userGroup?.id, row.tenancy_group_id, row.tenancy_organization_id],
      };
    });
  };
  return {
    pages: await withOwners('api::page.page', 'pages', {
      populate: { ...populate, userGroup: true },
    }),
    files: await withOwners('plugin::upload.file', 'files', { populate: ['userGroup'] }),
  };
}

const ownerOf = ({ group }) => [group.id, group.id, group.organization.id];

export async function expectStoredPages(app, world) {
  const { pages, files } = await current(
    app,
    'pages',
    /projects|pages|components|files|groups/,
    dumpPages,
    PAGE_POPULATE
  );
  expect({
    pages: pages.map((page) => `${pageLine(page)} ${page.owner}`).sort(),
    files: files.map(({ name, owner }) => `${name} ${owner}`).sort(),
  }).toEqual({
    pages: world.pages
      .flatMap((page) => page.versions.map((version) => `${versionLine(version)} ${ownerOf(page)}`))
      .sort(),
    files: world.files.map((file) => `${file.name} ${ownerOf(file)}`).sort(),
  });
}

export async function expectStoredEntries(app, world) {
  const rows = Object.entries(world.entries).flatMap(([type, entries]) =>
    entries.flatMap((entry) => {
      const group = world.groupOf(entry);
      const row = (status, parent) =>
        [entry.name, status, parent?.name, group?.id, group?.organization.id].join();
      if (type === 'project') return [row('published', group)];
      const published = row('published', entry.parent?.published ? entry.parent : undefined);
      return [row('draft', entry.parent), ...(entry.published ? [published] : [])];
    })
  );
  expect(
    await current(app, 'entries', /projects|tasks|comments|tags|groups/, dump, {
      project: 'userGroup',
      ...PARENT,
    })
  ).toEqual({
    rows: rows.sort(),
    tagged: names([...world.tagged]),
  });
}
