// The Strapi process of a test. It serves the app in its working directory, and runs the functions
// that the test sends it, outside any request.
const { saveModuleCache } = require('./fast-start/module-cache.cjs');
const { shortenFirstStart } = require('./fast-start/empty-database.cjs');
const { createStrapi } = require('@strapi/strapi');

const describeError = ({ name, message, details, stack }) => ({ name, message, details, stack });

async function main() {
  const strapi = createStrapi({ appDir: process.cwd(), distDir: process.cwd() });
  if (process.env.TEST_DATABASE_IS_EMPTY) shortenFirstStart(strapi);
  await strapi.load();
  await strapi.listen();
  saveModuleCache();

  const scope = strapi.plugin('multi-tenant')?.service('scope');

  process.on('message', async ({ id, code, args, withoutCaller }) => {
    const run = () => eval(code)(strapi, ...args);
    try {
      process.send({
        id,
        result: await (withoutCaller || !scope ? run() : scope.runUnscoped(run)),
      });
    } catch (error) {
      process.send({ id, error: describeError(error) });
    }
  });
  process.send({ port: strapi.server.httpServer.address().port });
}

process.on('disconnect', () => process.exit());
main().catch((error) => process.send({ error: describeError(error) }, () => process.exit(1)));
