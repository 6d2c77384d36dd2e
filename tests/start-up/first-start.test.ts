import { setTimeout as sleep } from 'node:timers/promises';

import { indexName } from '../../server/src/strapi/database/indexes';
import { defineApp, withApp } from '../support/app';
import { CLIENT, createDatabase } from '../support/database';
import { relation, text, uid, userGroup } from '../support/schemas';

const types = {
  post: { tenancy: { scoped: true }, draftAndPublish: true, attributes: { name: text, userGroup } },
  reply: {
    tenancy: { scoped: true, attribute: 'post' },
    attributes: { name: text, post: relation('manyToOne', 'post') },
  },
};

const totalOf = async (who, path, query) => (await who.get(path, query)).body.meta.pagination.total;

describe('versions that were loaded far apart, and disagree', () => {
  it('all go to the owner of the oldest draft, and take their dependants along', async () => {
    await withApp({ types }, async (app) => {
      await app.start();
      const { frontend, rival } = await app.acme();
      const post = await rival.create('posts', { name: 'published' });
      await rival.create('replies', { post: post.documentId });
      await app.database.use(async (db) => {
        await db('posts').whereNull('published_at').delete();
        const others = Array.from({ length: 5200 }, (_, n) => ({
          id: 100 + n,
          document_id: `d${n}`,
        }));
        await db.batchInsert('posts', [...others, { id: 9000, document_id: post.documentId }], 250);
        await db('posts_user_group_lnk').insert({
          post_id: 9000,
          user_group_id: frontend.group.id,
        });
      });
      const totals = async (who) => [
        await totalOf(who, 'posts'),
        await totalOf(who, 'posts', { status: 'draft' }),
        await totalOf(who, 'replies'),
      ];
      expect(await totals(rival)).toEqual([1, 0, 1]);

      await app.start();

      expect([await totals(frontend), await totals(rival)]).toEqual([
        [1, 1, 1],
        [0, 0, 0],
      ]);
    });
  });
});

(CLIENT === 'postgres' ? describe : describe.skip)('on PostgreSQL', () => {
  const rowsOf = async (database, sql) => (await database.use((db) => db.raw(sql))).rows;

  const othersAt = (database, condition) =>
    rowsOf(
      database,
      `select pid from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid() and ${condition}`
    );

  const TABLES = ['posts', 'posts_user_group_lnk', 'replies', 'replies_post_lnk'];

  /** Posts with a reply each, and the group of each as SQL of its `id`. */
  const loading = (count, group) => `
    insert into posts (id, document_id, published_at) select n, md5(n::text), now() from generate_series(1001, ${1000 + count}) n;
    insert into replies (id, document_id, published_at) select id, document_id, now() from posts;
    insert into replies_post_lnk (reply_id, post_id) select id, id from posts;
    insert into posts_user_group_lnk (post_id, user_group_id) select id, ${group} from posts`;

  it.each([
    ['no statistics', 'select 1'],
    ['statistics from during the load', `analyze ${TABLES}`],
  ])('a start with %s reads each row a few times, however many there are', async (_, meanwhile) => {
    const COUNT = 24_000;
    await withApp({ types }, async (app) => {
      await app.start();
      const { frontend, rival } = await app.acme();
      const group = `case when id % 4 = 0 then ${rival.group.id} else ${frontend.group.id} end`;
      for (const table of TABLES)
        await rowsOf(app.database, `alter table ${table} set (autovacuum_enabled = off)`);
      await app.database.use((db) =>
        db.transaction(async (load) => {
          await load.raw(loading(COUNT, group));
          await rowsOf(app.database, meanwhile);
        })
      );
      /** A connection reports what it has read when it ends, at the latest. */
      async function rowsRead() {
        await app.kill();
        while ((await othersAt(app.database, 'true')).length > 0) await sleep(50);
        const sql = `select sum(seq_tup_read + idx_tup_fetch)::int as read from pg_stat_user_tables where relname = any('{${TABLES}}')`;
        return (await rowsOf(app.database, sql))[0].read;
      }
      const before = await rowsRead();

      await app.start();

      expect([await totalOf(frontend, 'replies'), await totalOf(rival, 'replies')]).toEqual([
        18_000, 6000,
      ]);
      expect(((await rowsRead()) - before) / (TABLES.length * COUNT)).toBeLessThan(12);
    });
  });

  it('a start does not deadlock with a write to two organizations', async () => {
    await withApp({ types }, async (app) => {
      await app.start();
      const { frontend, rival } = await app.acme();
      const group = `case when id <= 6000 then ${rival.group.id} else ${frontend.group.id} end`;
      await app.database.use((db) => db.raw(loading(6000, group)));
      // Any write takes its organization's advisory lock, whose first key is the app's.
      const [key] = await frontend.run(({ db, documents }) =>
        db.transaction(async ({ trx }) => {
          await documents('api::post.post').delete({ documentId: 'none' });
          const own = trx('pg_locks').whereRaw("locktype = 'advisory' and pid = pg_backend_pid()");
          return (await own.select(trx.raw('classid::int as key'))).map((row) => row.key);
        })
      );
      let start;

      await app.database.use((db) =>
        db.transaction(async (writer) => {
          const tryLock = async (id) =>
            (await writer.raw(`select pg_try_advisory_xact_lock_shared(${key}, ${id}) as taken`))
              .rows[0].taken;
          const [first, second] = await writer('organizations').orderBy('id').pluck('id');
          await tryLock(first);
          start = app.start();
          while ((await othersAt(app.database, "wait_event = 'advisory'")).length === 0)
            await sleep(50);
          expect(await tryLock(second)).toBe(true);
        })
      );
      await start;

      expect([await totalOf(frontend, 'posts'), await totalOf(rival, 'posts')]).toEqual([
        1000, 5000,
      ]);
    });
  });

  describe('an index of a table in use', () => {
    const name = indexName({
      table: 'posts',
      columns: ['tenancy_organization_id', 'updated_at', 'id'],
    });
    let database, apps, frontend;

    beforeEach(async () => {
      database = await createDatabase();
      apps = [[], ['updatedAt'], ['updatedAt']].map((fields, n) =>
        defineApp({
          types,
          database,
          permissions: n === 0,
          config: { indexes: { [uid('post')]: fields } },
        })
      );
      await apps[0].start();
      ({ frontend } = await apps[0].acme());
      await frontend.create('posts', { name: 'before' });
    });

    afterEach(async () => {
      for (const app of apps) await app.stop();
      await database.drop();
    });

    const validity = async () =>
      (
        await rowsOf(
          database,
          `select indisvalid from pg_index where indexrelid = to_regclass('${name}')`
        )
      ).map((row) => row.indisvalid);

    async function statement(pattern) {
      for (;;) {
        const [found] = await othersAt(database, `query ~ '${pattern}'`);
        if (found) return found;
        await sleep(50);
      }
    }

    /** The build cannot end before a write that began earlier. */
    const duringWrite = (fn) =>
      database.use((db) =>
        db.transaction(async (writer) => {
          await writer('posts').insert({ document_id: 'unfinished' });
          await fn();
        })
      );

    it('is built while others write, and while a third instance waits to start', async () => {
      const starts = [];

      await duringWrite(async () => {
        starts.push(apps[1].start());
        await statement('^create index');
        starts.push(apps[2].start());
        while ((await othersAt(database, "query ~ 'advisory'")).length < 2) await sleep(50);
        await frontend.create('posts', { name: 'meanwhile' });
        expect(await validity()).toEqual([false]);
      });
      await Promise.all(starts);

      expect(await validity()).toEqual([true]);
      expect(await frontend.on(apps[2]).read('posts')).toHaveLength(2);
    });

    it('is built by a later start if its build is cut off, and stops none', async () => {
      await duringWrite(async () => {
        for (const step of ['^create index', '^drop index']) {
          const start = apps[1].start();
          await rowsOf(database, `select pg_cancel_backend(${(await statement(step)).pid})`);
          await start;
          expect(apps[1].log).toContain('has no index');
        }
      });
      expect(await validity()).toEqual([false]);

      await apps[1].start();

      expect(await validity()).toEqual([true]);
    });
  });
});
