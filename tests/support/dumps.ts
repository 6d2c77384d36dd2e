import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

/** Runs a gzipped SQL dump in an empty database from `createDatabase`. */
export async function loadDump(database, file) {
  const sql = gunzipSync(readFileSync(file)).toString();
  const { config } = database;
  const { client, connection } = config;
  // For this connection only: the app that follows must not take several statements at once.
  if (client === 'mysql') config.connection = { ...connection, multipleStatements: true };
  try {
    await database.use(async (knex) => {
      // Past knex, which takes one statement and reads "?" as a parameter.
      const driver = await knex.client.acquireConnection();
      try {
        if (client === 'sqlite') driver.exec(sql);
        else await (client === 'mysql' ? driver.promise() : driver).query(sql);
      } finally {
        await knex.client.releaseConnection(driver);
      }
    });
  } finally {
    config.connection = connection;
  }
}
