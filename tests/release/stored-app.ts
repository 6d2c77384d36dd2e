import { cpSync, mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

import { defineApp } from '../support/app';
import { clientFor } from '../support/client';
import { CLIENT, createDatabase, ROOT } from '../support/database';
import { loadDump } from '../support/dumps';
import { STRAPI_HAS } from '../support/features';

/** Files are sorted by name, and SQL leaves the order of those with one name open. */
function inFixedOrder(answer) {
  if (!answer.path.startsWith('upload/files?') || !Array.isArray(answer.data)) return answer;
  const byName = (a, b) => a.name.localeCompare(b.name) || a.id - b.id;
  return { ...answer, data: [...answer.data].sort(byName) };
}

/** Today's code on the database that a release wrote into `fixture`, for the tests of a file. */
export function useStoredApp(fixture, options) {
  const path = (name) => join(__dirname, '../fixtures', fixture, CLIENT, name);
  const keys = JSON.parse(readFileSync(path('keys.json'), 'utf8'));
  const recorded = JSON.parse(gunzipSync(readFileSync(path('answers.json.gz'))).toString());
  const answers = recorded.map(inFixedOrder);
  // The roles keep the permissions that are stored.
  const app = defineApp({ ...options, permissions: false });
  let database;

  beforeAll(async () => {
    database = await createDatabase();
    await loadDump(database, path('database.sql.gz'));
    // The first start finds the files in place, as it does in an upgrade.
    mkdirSync(join(ROOT, '.tmp'), { recursive: true });
    app.folder = mkdtempSync(join(ROOT, '.tmp', 'app-'));
    cpSync(path('uploads'), join(app.folder, 'public/uploads'), { recursive: true });
    await app.start({ database });
  });

  afterAll(async () => {
    await app.stop();
    await database?.drop();
  });

  const visitor = clientFor(app);
  const bearer = (token) => clientFor(app, { Authorization: `Bearer ${token}` });

  async function signIn(name) {
    if (name === 'visitor') return visitor;
    if (name in keys.tokens) return bearer(keys.tokens[name]);
    const post = async (route, body) =>
      (await visitor.send('POST', route, { body: { ...body, password: keys.password } })).body;
    const token =
      (await post('auth/local', { identifier: name })).jwt ??
      (await post('/admin/login', { email: `${name}@admin.example.test` })).data?.token;
    if (!token) throw new Error(`${name} cannot sign in with the stored password.`);
    return bearer(token);
  }

  const callers = {};
  /** A stored user, admin account or API token, by its name in the fixture's README. */
  const as = (name) => (callers[name] ??= signIn(name));

  /** Today's answer to a request of `answers`, in the same form. */
  async function answerTo({ caller, path: route }) {
    const { status, body } = await (await as(caller)).get(route);
    const asInRelease = (key, value) =>
      key === 'attachments' && !STRAPI_HAS.emptyMediaLists ? (value ?? []) : value;
    const data = JSON.parse(JSON.stringify(body.data ?? body), asInRelease);
    return inFixedOrder({ caller, path: route, status, data });
  }

  return { app, as, keys, answers, answerTo, path };
}
