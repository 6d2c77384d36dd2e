// A page builder with pictures, with the plugin and for one tenant alone.
import { defineApp } from '../../tests/support/app';
import { createDatabase } from '../../tests/support/database';
import { pageBuilder } from '../../tests/support/page-builder';
import { uploaded } from '../../tests/support/uploads';
import { OPTIONS } from '../options';
import { progress } from '../sides';

export const PAGES = 20;
const LIBRARY = 10_000;
export const SECTIONS = 10;

const { components, types } = pageBuilder();

const plainTypes = Object.fromEntries(
  Object.entries(types).map(([name, { attributes, draftAndPublish }]) => [
    name,
    { draftAndPublish, attributes: { name: attributes.name, zone: attributes.zone } },
  ])
);

const common = { components, denied: ['plugin::multi-tenant'], env: { NODE_ENV: 'production' } };

const APPS = {
  plugin: {
    ...common,
    types,
    config: OPTIONS.mediaOnly
      ? { privateFiles: false }
      : { storagePrefix: true, limits: { storage: 1e12 } },
  },
  alone: { ...common, types: plainTypes, plugins: { 'multi-tenant': { enabled: false } } },
};

/** Each section has its three media fields and its button's icon filled. */
export const zoneWith = ([image, background, video, icon]) =>
  Array.from({ length: SECTIONS }, (_, index) => ({
    __component: `parts.section${index * 3}`,
    image: image.id,
    background: background.id,
    video: video.id,
    button: { icon: icon.id },
  }));

const FORMATS = JSON.stringify(
  Object.fromEntries(
    ['thumbnail', 'small', 'medium', 'large'].map((name) => [
      name,
      { name, hash: name, ext: '.png', mime: 'image/png', size: 9.5, url: `/uploads/${name}.png` },
    ])
  )
);

/** More rows like the first file's, as pictures with four formats that no entry uses. */
const fillLibrary = ({ database }) =>
  database.use(async (db) => {
    const first = await db('files').first().orderBy('id');
    const rows = Array.from({ length: LIBRARY }, (_, index) => ({
      ...first,
      id: undefined,
      document_id: `f${index}`,
      hash: `f_${index}`,
      url: `/uploads/f_${index}.png`,
      formats: FORMATS,
    }));
    await db.batchInsert('files', rows, 500);
    await db.raw('analyze');
  });

async function fill(app, member) {
  const upload = async () => {
    const files = [];
    for (let count = 0; count < 4; count += 1) files.push(await uploaded(member, 'a.txt', 'Bytes'));
    return files;
  };
  const create = async (status) => {
    const files = await upload();
    return { ...(await member.create('page0s', { zone: zoneWith(files) }, { status })), files };
  };
  const pages = [];
  for (let count = 0; count < PAGES; count += 1) pages.push(await create('published'));
  const draft = await create('draft');
  await fillLibrary(app);
  return { app, headers: member.headers, pages, draft };
}

export async function withSides(measure) {
  const apps = [];
  async function start(side) {
    progress(`${side}: loading`);
    const app = defineApp({ ...APPS[side], database: await createDatabase('postgres') });
    apps.push(app);
    await app.start();
    if (side === 'alone') return fill(app, await app.user());
    const organization = await app.organization('Acme');
    return fill(app, await app.user(await app.group('Web', { organization })));
  }
  try {
    return await measure({ small: { plugin: await start('plugin'), alone: await start('alone') } });
  } finally {
    for (const app of apps) await app.stop().then(() => app.database.drop());
  }
}
