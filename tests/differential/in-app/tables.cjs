// Reads and restores the tables of the generated types by SQL, past Strapi and the plugin.

const isGenerated = (uid) => /^(api::|parts\.|plugin::upload\.)/.test(uid);

module.exports = (strapi) => {
  const { connection, metadata, dialect } = strapi.db;
  const models = [...metadata.values()].filter(
    ({ uid }) => isGenerated(uid) && strapi.getModel(uid)
  );
  const own = models.map(({ tableName }) => tableName);
  const links = models.flatMap(({ attributes }) =>
    Object.values(attributes).flatMap(({ joinTable }) => joinTable?.name ?? [])
  );
  const names = [...new Set([...own, ...links])];

  // Written once and sent past knex, which would take longer over them than the database.
  const selects = names.map((name) => [
    name,
    connection(name).orderBy('id').toSQL().toNative().sql,
  ]);
  const select = {
    sqlite: (driver, sql) => driver.prepare(sql).all(),
    postgres: async (driver, sql) => (await driver.query(sql)).rows,
    mysql: async (driver, sql) => (await driver.promise().query(sql))[0],
  }[dialect.client];

  async function read(trx) {
    if (!trx) return connection.transaction(read);
    const tables = {};
    const driver = await trx.client.acquireConnection();
    for (const [name, sql] of selects) tables[name] = await select(driver, sql);
    return tables;
  }

  const withoutKeyChecks = {
    sqlite: ['pragma defer_foreign_keys = on'],
    postgres: ['set local session_replication_role = replica'],
    mysql: ['set foreign_key_checks = 0', 'set foreign_key_checks = 1'],
  }[dialect.client];

  const rewindIds = {
    sqlite: (name) => connection('sqlite_sequence').where({ name }).delete(),
    postgres: (name) =>
      connection.raw(
        `select setval(pg_get_serial_sequence(?, 'id'), coalesce(max(id), 0) + 1, false) from ??`,
        [name, name]
      ),
    mysql: (name) => connection.raw('alter table ?? auto_increment = 1', [name]),
  }[dialect.client];

  async function restore(tables = {}) {
    const [suspend, resume] = withoutKeyChecks;
    await connection.transaction(async (trx) => {
      await trx.raw(suspend);
      for (const name of names) await trx(name).delete();
      for (const [name, rows] of Object.entries(tables))
        if (rows.length > 0) await trx.batchInsert(name, rows, 100);
      if (resume) await trx.raw(resume);
    });
    for (const name of own) await rewindIds(name);
  }

  return { models, read, restore };
};
