import { defineApp } from '../support/app';
import { contentOf, download, exportOf, importInto } from '../support/archives';
import { createCustomer, createShared, customerApp } from '../support/customer';
import { CLIENT, createDatabase } from '../support/database';
import { ORGANIZATION } from '../support/fixtures';
import { addFrench } from '../support/locales';
import { uid } from '../support/schemas';
import { app, shared } from './backup.setup';

const [SHARED, DEDICATED] = CLIENT === 'postgres' ? ['sqlite', 'postgres'] : [CLIENT, 'sqlite'];

describe(`a customer who moves from shared ${SHARED} to dedicated ${DEDICATED}`, () => {
  const started = [];
  async function startOn(client, options) {
    const other = defineApp({ ...options, database: await createDatabase(client) });
    started.push(other);
    await addFrench(await other.start());
    return other;
  }
  afterAll(async () => {
    for (const other of started) {
      await other.stop();
      await other.options.database.drop();
    }
  });

  it('has the same content there, and those people who have an account', async () => {
    const source = SHARED === CLIENT ? app : await startOn(SHARED, customerApp);
    const tags = source === app ? shared : await createShared(source);
    if (source !== app) await createCustomer(source, 'Globex', tags);
    const { organization, head, team, contract } = await createCustomer(source, 'Hooli', tags);
    const largest = '9223372036854775807';
    const sample = (db) => db('samples').where({ name: 'Hooli sample' });
    await source.database.use((db) => sample(db).update({ a_biginteger: largest }));
    const target = await startOn(DEDICATED, {
      ...customerApp,
      config: { tablePrefix: 'own_' },
      env: { TZ: 'Pacific/Auckland' },
    });
    for (const { documentId, name } of [tags.red, tags.blue]) {
      await target.run((strapi, data) => strapi.db.query('api::tag.tag').create({ data }), {
        documentId,
        name,
        publishedAt: new Date(),
      });
    }
    const member = await target.user(undefined, undefined, 'Member@Hooli.test');

    const report = await importInto(target, (await exportOf(source, organization)).file);

    expect(report.unmatched).toEqual([
      {
        email: 'owner@hooli.test',
        kind: 'user',
        memberships: [{ userGroup: head.documentId, role: 'owner' }],
      },
      {
        email: 'viewer@hooli.test',
        kind: 'user',
        memberships: [{ userGroup: team.documentId, role: 'viewer' }],
      },
    ]);
    expect(report.lostLinks.map(({ contentType }) => contentType)).toEqual([
      uid('board'),
      uid('board'),
    ]);
    const entriesIn = async (other) =>
      JSON.stringify({ ...(await contentOf(other, organization)), [ORGANIZATION]: null })
        .replace(/"a_biginteger":"\d+",/, '')
        .replace(/"a_time":"([\d:]+\.12)0?"/, '"a_time":"$1"')
        .toLowerCase();
    expect(JSON.parse(await entriesIn(target))).toEqual(JSON.parse(await entriesIn(source)));
    expect(
      await target.database.use((db) => sample(db).where({ a_biginteger: largest }))
    ).toHaveLength(1);
    expect(String(await download(target, contract))).toBe('Contents of Hooli-contract.txt');
    expect((await member.post('projects', { name: 'New' })).status).toBe(201);
    expect(await member.read('projects')).toHaveLength(4);
    expect(await target.documents(ORGANIZATION, 'count', {})).toBe(1);
    expect((await target.service('audit', 'run')).findings).toEqual([]);
  });
});
