import { readFileSync, writeFileSync } from 'node:fs';

import { edited, exportOf, importInto, newPath, purgeFrom } from '../support/archives';
import { storedFiles } from '../support/customer';
import { FILE, FOLDER, GROUP, ORGANIZATION } from '../support/fixtures';
import { refused } from '../support/refusals';
import { uid } from '../support/schemas';
import { app, everything, globex, newCustomer } from './backup.setup';

describe('an import changes nothing', () => {
  let file;
  let before;
  beforeAll(async () => {
    const { organization } = await newCustomer();
    ({ file } = await exportOf(app, organization));
    await purgeFrom(app, organization);
    before = await everything();
  });
  afterEach(async () => expect(await everything()).toEqual(before));

  const project = uid('project');
  const foreign = ({ documentId }) => ({ documentId, locale: null, published: true });

  it('in a dry run', async () => {
    expect(await importInto(app, file, { dryRun: true })).toMatchObject({ members: 3, files: 2 });
  });

  it.each([
    ['is empty', () => Buffer.alloc(0)],
    ['is no archive', () => Buffer.from('Dear customer')],
    ['is cut in half', (bytes) => bytes.subarray(0, bytes.length / 2)],
    ['lacks its last byte', (bytes) => bytes.subarray(0, -1)],
    ['has a byte changed', (bytes) => bytes.map((byte, at) => (at === 900 ? ~byte : byte))],
  ])('if the file %s', async (_, spoil) => {
    const path = newPath(app);
    writeFileSync(path, spoil(readFileSync(file)));

    await expect(importInto(app, path)).rejects.toMatchObject(refused('ARCHIVE_DAMAGED'));
  });

  it('if the archive was edited', async () => {
    const rename = ({ rows }) => (rows(project)[0].name = 'Edited');

    await expect(importInto(app, await edited(app, file, rename, { sign: false }))).rejects.toThrow(
      'checksum'
    );
    const signed = await edited(app, file, rename);
    expect(await importInto(app, signed, { dryRun: true })).toMatchObject({ groups: 2 });
  });

  it.each([
    ['a path of its own', ({ entries }) => entries.push({ name: '../x', json: 1 }), 'not belong'],
    ['a path as a file’s name', ({ rows }) => (rows(FILE)[0].hash = '../x'), 'no name for'],
    ['a path as an extension', ({ rows }) => (rows(FILE)[0].ext = '/../../x'), 'no name for'],
    ['a value of another type', ({ rows }) => (rows(uid('sample'))[0].a_integer = 'x'), 'integer'],
    [
      'fewer rows than it lists',
      ({ manifest }) => (manifest.models[GROUP].rows = 3),
      'should hold',
    ],
    ['a link to nothing', ({ links }) => (links(project, 'related')[0].to = 99), 'does not hold'],
    [
      'a link to another tenant’s entry',
      ({ links }) => (links(project, 'related')[0].to = foreign(globex.first)),
      'neither in it nor shared',
    ],
    [
      'another tenant’s group as an owner',
      ({ links }) => (links(project, 'userGroup')[0].to = foreign(globex.team)),
      'neither in it nor shared',
    ],
    [
      'a group in another organization',
      ({ links }) => (links(GROUP, 'organization')[0].to = foreign(globex.organization)),
      'neither in it nor shared',
    ],
    ['an entry without an owner', ({ links }) => links(project, 'userGroup').pop(), 'none of its'],
    ['an unknown state', ({ rows }) => (rows(ORGANIZATION)[0].state = 'asleep'), '"state" must'],
    [
      'the documentId of another tenant’s entry',
      ({ rows }) => (rows(project)[0].documentId = globex.first.documentId),
      'in this app already',
    ],
    [
      'another tenant’s slug as its documentId',
      ({ rows }) => (rows(ORGANIZATION)[0].documentId = 'globex'),
      'in this app already',
    ],
    [
      'accounts',
      ({ manifest: { models } }) => (models['admin::user'] = models[FOLDER]),
      'groups do not own',
    ],
    ['a later version of the format', ({ manifest }) => (manifest.version = 3), 'Update strapi'],
    ['an unknown locale', ({ rows }) => (rows(uid('page'))[0].locale = 'de'), 'lacks: de'],
    [
      'an attribute that the app lacks',
      ({ manifest }) => (manifest.models[project].attributes.budget = { type: 'integer' }),
      '"budget" is only in the archive',
    ],
    [
      'an attribute of another type',
      ({ manifest }) => (manifest.models['parts.pointer'].attributes.name.type = 'text'),
      '"name" is text in the archive, and string in this app',
    ],
    [
      'fewer attributes than the app',
      ({ manifest }) => delete manifest.models[project].attributes.code,
      '--allow-additions',
    ],
  ])('if the archive has %s', async (_, change, message) => {
    await expect(importInto(app, await edited(app, file, change))).rejects.toThrow(message);
  });

  it('if the storage fails after the first file', async () => {
    const failure = app.run(async (strapi, file) => {
      const { provider } = strapi.plugin('upload');
      const { uploadStream } = provider;
      let calls = 0;
      provider.uploadStream = (object) =>
        (calls += 1) > 1 ? Promise.reject(new Error('Out of space')) : uploadStream(object);
      try {
        await strapi.plugin('multi-tenant').service('transfer').import({ file });
      } finally {
        provider.uploadStream = uploadStream;
      }
    }, file);

    await expect(failure).rejects.toMatchObject(refused('STORAGE_FAILED'));
  });

  it('of a twin that runs at the same time', async () => {
    const outcomes = await Promise.allSettled([importInto(app, file), importInto(app, file)]);

    const { value } = outcomes.find(({ status }) => status === 'fulfilled');
    expect(outcomes.find(({ reason }) => reason).reason).toMatchObject(refused('ALREADY_EXISTS'));
    expect(storedFiles(app)).toHaveLength(before.files.length + 3);
    await purgeFrom(app, value.organization);
  });
});
