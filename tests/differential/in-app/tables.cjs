// Reads and restores the tables of the generated types by SQL, past Strapi and the plugin.
const { isDeepStrictEqual } = require('node:util');

const GENERATED = /^(api::|parts\.|plugin::upload\.)/;

module.exports = (strapi, uids = GENERATED) => {
  const { connection, metadata, dialect } = strapi.db;
  const models = [...metadata.values()].filter(({ uid }) => uids.test(uid) && strapi.getModel(uid));
  const own = models.map(({ tableName }) => tableName);
  const links = models.flatMap(({ attributes }) =>
    Object.values(attributes).flatMap(({ joinTable }) => joinTable?.name ?? [])
  );
  const names = [...new Set([...own, ...links])];

  // Written once and sent past knex's builder, which would take longer over them than the database.
  const selects = names.map((name) => connection(name).orderBy('id').toSQL().toNative().sql);
  const asJson = selects.map((sql) => `(select coalesce(json_agg(t), '[]') from (${sql}) t)`);
  // Row-level security refuses the driver's own `query`, and lets a checked statement see every row.
  const options = { name: 'tables', rowMode: 'array', tenancy: 'checked' };
  const prepared = { method: 'raw', sql: `select ${asJson}`, options };
  const selectAll = {
    sqlite: (driver) => selects.map((sql) => driver.prepare(sql).all()),
    postgres: async (driver, client) =>
      (await client.query(driver, { ...prepared })).response.rows[0],
    mysql: (driver) =>
      Promise.all(selects.map(async (sql) => (await driver.promise().execute(sql))[0])),
  }[dialect.client];

  async function read({ client } = connection) {
    const driver = await client.acquireConnection();
    try {
      const rows = await selectAll(driver, client);
      return Object.fromEntries(names.map((name, index) => [name, rows[index]]));
    } finally {
      await client.releaseConnection(driver);
    }
  }

  const withoutKeyChecks = {
    sqlite: ['pragma defer_foreign_keys = on'],
    postgres: ['set local session_replication_role = replica'],
    mysql: ['set foreign_key_checks = 0', 'set foreign_key_checks = 1'],
  }[dialect.client];

  const nextId = (name) =>
    `(select setval(pg_get_serial_sequence('${name}', 'id'), coalesce(max(id), 0) + 1, false) from ${name})`;
  const rewindIds = {
    sqlite: () => connection('sqlite_sequence').whereIn('name', own).delete(),
    postgres: () => connection.raw(`select ${own.map(nextId)}`),
    async mysql() {
      for (const name of own) await connection.raw('alter table ?? auto_increment = 1', [name]);
    },
  }[dialect.client];

  /** Makes the tables, which have the rows of `current`, have those of `wanted` or none. */
  async function restore(current, wanted = {}) {
    const [suspend, resume] = withoutKeyChecks;
    // SQLite only puts its checks off, so a deletion still removes the rows that link to it.
    const isStale = (name) =>
      dialect.client === 'sqlite'
        ? current[name].length > 0 || wanted[name]?.length > 0
        : !isDeepStrictEqual(current[name], wanted[name] ?? []);
    const stale = names.filter(isStale);
    await connection.transaction(async (trx) => {
      await trx.raw(suspend);
      for (const name of stale) await trx(name).delete();
      for (const name of stale)
        if (wanted[name]?.length > 0) await trx.batchInsert(name, wanted[name], 100);
      if (resume) await trx.raw(resume);
    });
    await rewindIds();
  }

  return { models, names, read, restore };
};
