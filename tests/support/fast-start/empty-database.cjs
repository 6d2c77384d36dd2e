// Runs in the Strapi process, where the harness has just created the database.
const { createRequire } = require('node:module');
const { dirname, join } = require('node:path');

const { insertAdminPermissions } = require('./admin-permissions.cjs');

/** The migrations from Strapi 4 ask 500 times whether a table exists. They are still logged as done. */
function skipMigrationsFromStrapi4() {
  const fromStrapi = createRequire(require.resolve('@strapi/strapi'));
  const database = dirname(fromStrapi.resolve('@strapi/database'));
  const { internalMigrations } = require(join(database, 'migrations/internal-migrations'));
  for (const migration of internalMigrations)
    if (migration.name.startsWith('5.0.0-')) migration.up = async () => {};
}

/** Strapi's admin plugin gives its three roles their permissions one by one. */
function insertFirstPermissionsInBulk(strapi) {
  const { admin } = strapi;
  const { bootstrap } = admin;
  admin.bootstrap = async (...args) => {
    const service = strapi.service('admin::permission');
    const { createMany } = service;
    service.createMany = (all) => insertAdminPermissions(strapi, all).then(() => all);
    await bootstrap.apply(admin, args);
    service.createMany = createMany;
  };
}

/** Saves half of the statements of Strapi's own first start. The plugin's start stays as it is. */
exports.shortenFirstStart = (strapi) => {
  skipMigrationsFromStrapi4();
  const { bootstrap } = strapi;
  strapi.bootstrap = () => {
    insertFirstPermissionsInBulk(strapi);
    return bootstrap.call(strapi);
  };
};
