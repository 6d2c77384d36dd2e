// The process that owns the shared apps, and answers `useSharedApp`. A test file cannot own them,
// because Jest discards its modules, and neither can Jest, which skips its teardown when interrupted.
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';

import { createPool } from './pool';

const pool = createPool();
// Only this user can open it, and its path is short enough for a socket.
const folder = mkdtempSync(join(tmpdir(), 'tenancy-test-'));
const socket = join(folder, 'lender.sock');

const server = createServer(async (request, response) => {
  try {
    const { action, ...input } = await json(request);
    response.end(JSON.stringify({ result: await pool[action](input) }));
  } catch ({ name, message, details, stack }) {
    response.end(JSON.stringify({ error: { name, message, details, stack } }));
  }
}).listen(socket, () => process.send(socket));

let closing;
async function close() {
  server.close().closeAllConnections();
  rmSync(folder, { recursive: true, force: true });
  await pool.close();
  process.exit();
}
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(event, () => (closing ??= close()));
