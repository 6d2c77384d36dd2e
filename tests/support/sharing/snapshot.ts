import { readdirSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';

import { logFileOf } from '../app-process';

const IN_STRAPI = {
  process: require.resolve('./process-snapshot.cjs'),
  database: require.resolve('./database-snapshot.cjs'),
};

function snapshotFiles(app) {
  const list = () => readdirSync(app.folder, { recursive: true });
  const original = new Set(list());
  const logSize = statSync(logFileOf(app)).size;
  return () => {
    for (const path of list().filter((path) => !original.has(path)))
      rmSync(join(app.folder, path), { recursive: true, force: true });
    truncateSync(logFileOf(app), logSize);
  };
}

/** Remembers an app as it is now. `restore` answers false where it cannot be put back. */
export async function takeSnapshot(app) {
  const call = (part, method) =>
    app.run(
      (strapi, path, method) => process.mainModule.require(path)[method](strapi),
      IN_STRAPI[part],
      method
    );
  const isAlive = () => app.run(() => true).catch(() => false);

  await call('process', 'take');
  await call('database', 'take');
  const restoreFiles = snapshotFiles(app);

  return {
    isAlive,
    async restore() {
      if (!(await isAlive()) || !(await call('process', 'restore'))) return false;
      await call('database', 'restore');
      restoreFiles();
      return true;
    },
  };
}
