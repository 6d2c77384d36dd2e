import { join } from 'node:path';

import { names } from '../support/client';
import { pageLine, versionLine } from './page-lines';
import { PARENT } from './world';

export const installDump = (app) =>
  app.run(
    (strapi, path, parents) => {
      globalThis.dump = process.mainModule.require(path)(strapi, parents);
    },
    join(__dirname, 'in-app/dump.cjs'),
    PARENT
  );

const ownerOf = ({ group }) => [group.id, group.id, group.organization.id];

/** Every row, with the parent that its relation names and the owner that the plugin stores. */
const entryLines = (world) =>
  Object.entries(world.entries).flatMap(([type, entries]) =>
    entries.flatMap((entry) => {
      const group = world.groupOf(entry);
      const row = (status, parent) =>
        [entry.name, status, parent, group?.id, group?.organization.id].join();
      if (type === 'project') return [row('published', group.id)];
      const published = row('published', entry.publishedParent?.name);
      return [row('draft', entry.parent?.name), ...(entry.published ? [published] : [])];
    })
  );

export async function expectStored(app, world) {
  const { entries, tagged, pages, files } = await app.run(() => globalThis.dump());
  expect({
    entries: entries.sort(),
    tagged: tagged.sort(),
    pages: pages.map((page) => `${pageLine(page)} ${page.owner}`).sort(),
    files: files.sort(),
  }).toEqual({
    entries: entryLines(world).sort(),
    tagged: names([...world.tagged]),
    pages: world.pages
      .flatMap((page) => page.versions.map((version) => `${versionLine(version)} ${ownerOf(page)}`))
      .sort(),
    files: world.files.map((file) => `${file.name} ${ownerOf(file)}`).sort(),
  });
}
