import { Agent, request as httpRequest } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

import autocannon from 'autocannon';

const agent = new Agent({ keepAlive: true });

const WARM_UP = { turns: 300, seconds: 3 };
const MEASURED = { turns: 400, seconds: 8 };
/** Lets the work that Strapi does after a write's answer end before the next side's turn. */
const SETTLE_MS = 6;

function optionsFor({ app, headers }, spec, turn) {
  const { method = 'GET', path, body } = spec.request(turn);
  return {
    url: app.url + path,
    method,
    body: body && JSON.stringify(body),
    headers: { ...(spec.visitor ?? headers), 'Content-Type': 'application/json' },
  };
}

async function time(caller, spec, turn) {
  const { url, body, ...options } = optionsFor(caller, spec, turn);
  const began = performance.now();
  const response = await new Promise((resolve, reject) =>
    httpRequest(url, { ...options, agent }, resolve)
      .on('error', reject)
      .end(body)
  );
  const answer = await json(response);
  const elapsed = performance.now() - began;
  if (response.statusCode >= 300 || !spec.check(answer))
    throw new Error(`${spec.name}: ${JSON.stringify(answer).slice(-400)}`);
  if (spec.isWrite) await sleep(SETTLE_MS);
  return elapsed;
}

/** Everything sent to the database for one request, BEGIN, COMMIT and work after the answer too. */
async function countStatements(caller, spec) {
  await caller.app.run((strapi) => {
    globalThis.statements = [];
    globalThis.record = ({ sql }) => globalThis.statements.push(sql);
    strapi.db.connection.on('query', globalThis.record);
  });
  await time(caller, spec, 0);
  await sleep(200);
  return caller.app.run((strapi) => {
    strapi.db.connection.off('query', globalThis.record);
    return globalThis.statements.length;
  });
}

/** The sides take turns request by request, in rotating order, so that noise falls on all alike. */
async function interleave(callers, spec, { turns, seconds }) {
  const samples = callers.map(() => []);
  const deadline = Date.now() + seconds * 1000;
  for (let turn = 0; turn < turns && Date.now() < deadline; turn += 1) {
    for (const offset of callers.keys()) {
      const index = (turn + offset) % callers.length;
      samples[index].push(await time(callers[index], spec, turn));
    }
  }
  return samples.map((times) => times.sort((a, b) => a - b));
}

export async function latencies(sides, spec) {
  // The hand-written side has no notion of a visitor.
  const names = spec.sides ?? (spec.visitor ? ['plugin', 'alone'] : Object.keys(sides));
  const callers = names.map((name) => sides[name]);
  await interleave(callers, spec, WARM_UP);
  const samples = await interleave(callers, spec, MEASURED);
  const results = {};
  for (const [index, times] of samples.entries()) {
    const at = (share) => times[Math.floor(times.length * share)];
    results[names[index]] = {
      median: at(0.5),
      p95: at(0.95),
      samples: times.length,
      statements: await countStatements(callers[index], spec),
    };
  }
  return results;
}

/** Requests per second with ten connections. */
export async function throughput(caller, spec) {
  const { requests, duration, non2xx, errors } = await autocannon({
    ...optionsFor(caller, spec, 0),
    connections: 10,
    duration: 5,
  });
  if (non2xx + errors > 0)
    throw new Error(`${spec.name}: ${non2xx + errors} requests failed under load`);
  await sleep(500);
  return requests.total / duration;
}

/** Megabytes in use after a garbage collection. */
export const memory = ({ app }) =>
  app.run(() => {
    globalThis.gc();
    const { heapUsed, external, rss } = process.memoryUsage();
    return { heap: (heapUsed + external) / 2 ** 20, rss: rss / 2 ** 20 };
  });
