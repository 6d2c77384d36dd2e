import { describeOnServers, gateOf, statuses, stopsWrites } from '../concurrency/gate';
import { useApp } from '../support/app';
import { exportOf, importInto, purgeFrom } from '../support/archives';
import { FILE, uniqueName } from '../support/fixtures';
import { refused } from '../support/refusals';
import { scoped } from '../support/schemas';

const FOLDER = 'plugin::upload.folder';

describeOnServers('a long import holds up no other tenant', () => {
  const app = useApp({
    ...scoped,
    config: {
      selfService: true,
      async seedOrganization({ organization }) {
        const { strapi, gate } = globalThis;
        if (organization.name.startsWith('Slow')) await new Promise((go) => gate.stopped.push(go));
        if (!organization.name.startsWith('Nested')) return;
        const parent = await strapi.db
          .query('plugin::upload.folder')
          .findOne({ where: { name: { $startsWith: 'Folder' } } });
        await strapi
          .plugin('upload')
          .service('folder')
          .create({ name: 'Seeded', parent: parent.id });
      },
    },
    files: { 'src/index.js': { register: stopsWrites } },
  });
  const gate = gateOf(app);
  let template;

  const createFolder = ({ group }) =>
    app.run((strapi, data) => strapi.plugin('upload').service('folder').create(data), {
      name: uniqueName('Folder'),
      userGroup: group.id,
    });

  /** An organization with an entry, and a file in a folder. The upload adds the folder "API Uploads". */
  async function filled(data) {
    const organization = await app.organization(uniqueName('Filled'), data);
    const member = await app.user(await app.group('Team', { organization }), 'owner');
    await member.create('projects', { name: 'First' });
    const [folder, { body }] = [await createFolder(member), await member.upload('plan.txt')];
    await app.run(
      (strapi, uid, where, { id, path }) =>
        strapi.db.query(uid).update({ where, data: { folder: id, folderPath: path } }),
      FILE,
      { id: body[0].id },
      folder
    );
    return organization;
  }

  const signUp = (user, name) =>
    user.post('multi-tenant/organizations', {
      name: uniqueName(name),
      template: template.documentId,
    });

  /** Starts a restore, and returns once it has written all its rows and waits for the storage. */
  async function stoppedRestore() {
    const organization = await filled();
    const { file } = await exportOf(app, organization);
    await purgeFrom(app, organization);
    await app.run((strapi) => {
      const { provider } = strapi.plugin('upload');
      const { uploadStream } = provider;
      provider.uploadStream = async (...args) => {
        provider.uploadStream = uploadStream;
        await new Promise((go) => globalThis.gate.stopped.push(go));
        return uploadStream.apply(provider, args);
      };
    });
    const answer = importInto(app, file);
    await gate.untilStopped(1);
    return { file, answer };
  }

  const foldersOf = ({ documentId }) =>
    app.run(
      (strapi, uid, documentId) =>
        strapi.db.query(uid).findMany({
          where: { userGroup: { organization: { documentId } }, name: { $ne: 'API Uploads' } },
          populate: ['files'],
          orderBy: 'id',
        }),
      FOLDER,
      documentId
    );

  beforeAll(async () => {
    template = await filled({ isTemplate: true });
  });

  afterEach(() => gate.open());

  it('lets ten sign-ups copy a template, and a tenant create a folder, during a restore', async () => {
    const { rival } = await app.acme();
    const users = [];
    while (users.length < 10) users.push(await app.user());
    const restore = await stoppedRestore();

    // The copies may wait a moment for each other's commit, which numbers their folders.
    const answers = await Promise.all(users.map((user) => signUp(user, 'Quick')));
    await gate.passes(createFolder(rival));
    const [restored] = await gate.open(restore);

    expect(statuses(answers)).toEqual(Array(10).fill(201));
    expect(restored).toMatchObject({ files: 1, folders: 2 });
    for (const user of users) expect(await user.read('projects')).toHaveLength(1);
  });

  it('makes a second restore of the archive wait, and then refuses it', async () => {
    const restore = await stoppedRestore();

    const twin = await gate.blocked(() => importInto(app, restore.file));
    await gate.open(restore);

    await expect(twin.answer).rejects.toMatchObject(refused('ALREADY_EXISTS'));
  });

  it('lets another copy and a new folder pass a copy whose seed is slow', async () => {
    const [{ rival }, early, late] = [await app.acme(), await app.user(), await app.user()];
    const slow = { answer: signUp(early, 'Slow') };
    await gate.untilStopped(1);

    expect((await gate.passes(signUp(late, 'Quick'))).status).toBe(201);
    const { pathId } = await gate.passes(createFolder(rival));
    const [{ data }] = await gate.open(slow);

    const path = `/${pathId + 1}`;
    expect(await foldersOf(data)).toMatchObject([
      { pathId: pathId + 1, path, files: [{ folderPath: path }] },
    ]);
  });

  it('gives its final path to a folder that the seed creates within a copied one', async () => {
    const { data } = await signUp(await app.user(), 'Nested');

    const [copied, seeded] = await foldersOf(data);

    expect(copied.pathId).toBeGreaterThan(0);
    expect([copied.path, seeded.path]).toEqual([
      `/${copied.pathId}`,
      `/${copied.pathId}/${seeded.pathId}`,
    ]);
  });
});
