import { rowCounts, storedFiles } from '../customer';
import { addFrench } from '../locales';
import { text, userGroup } from '../schemas';
import { useSharedApp } from '../shared-app';

// No other file has these options, so each `describe` gets what the one before it gave back.
const options = {
  types: { loan: { tenancy: { scoped: true }, attributes: { name: text, userGroup } } },
};

const pidOf = (app) => app.run(() => process.pid);

/** Looks at all that a file can leave behind, and leaves some of each. */
async function use(app) {
  const found = {
    pid: await pidOf(app),
    rows: await rowCounts(app),
    files: storedFiles(app),
    logged: app.log.includes('Left behind'),
    process: await app.run((strapi) => ({
      options: strapi.config.get('plugin::multi-tenant'),
      listeners: strapi.db.connection.listenerCount('query'),
      webhooks: strapi.get('webhookRunner').webhooksMap.size,
    })),
  };
  const { frontend } = await app.acme();
  const { id } = await frontend.create('loans', {});
  await frontend.upload('left.txt');
  await addFrench(app);
  await app.run((strapi, url) => {
    strapi.log.info('Left behind');
    strapi.config.get('plugin::multi-tenant').selfService = true;
    strapi.db.connection.on('query', () => {});
    strapi.get('webhookRunner').add({ id: '1', url, events: ['entry.delete'], isEnabled: true });
  }, app.url);
  return { ...found, nextId: id };
}

let first;

describe('the first to borrow an app', () => {
  const app = useSharedApp(options);

  it('finds it empty', async () => {
    first = await use(app);

    expect(first).toMatchObject({ files: [], logged: false, nextId: 1 });
  });
});

describe('the next', () => {
  const app = useSharedApp(options);

  it('finds the same process, as it was after its start', async () => {
    expect(await use(app)).toEqual(first);
  });

  it('may add a middleware', () =>
    app.run((strapi) => void strapi.documents.use((_, next) => next())));
});

describe('the one after a change that cannot be undone', () => {
  const app = useSharedApp(options);

  it('gets another process', async () => {
    expect(await pidOf(app)).not.toBe(first.pid);
  });

  it('sees it die of an unhandled rejection, as Strapi does', async () => {
    const dying = app.run(() => new Promise(() => Promise.reject(new Error('Nobody listens'))));

    await expect(dying).rejects.toThrow(/Strapi exited[^]*Nobody listens/);
  });
});
