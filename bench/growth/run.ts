// Usage: npm run bench:growth -- [--only <pattern>] [--size <members>]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

import { describeCommands } from '../../tests/release/interface/commands';
import { readRoutes, readServices } from '../../tests/release/interface/running';
import { source } from '../../tests/support/app-files';
import { command } from '../../tests/support/command';
import { dnsServer } from '../../tests/support/sites';
import { CASES, withoutCase } from './cases';
import { startWorld } from './world';

const { values: options } = parseArgs({
  options: { only: { type: 'string', default: '' }, size: { type: 'string', default: '1000' } },
});

const SAMPLES = 3;
/** Growth below these amounts is noise, or one more batch. */
const SLACK = { ms: 20, cpu: 20, statements: 20, bytes: 500 };
/** Work on all rows must be batched: it may add one statement for this many added members. */
const ROWS_PER_STATEMENT = 5;

const callerOf = (w, as) => (typeof as === 'string' ? w[as] : as);

async function answerOf(request) {
  const { status, body } = await request;
  if (status >= 300) throw new Error(`${status} ${JSON.stringify(body)}`);
  return body;
}

function callRoute(w, name, { as, query, data, body = data && { data }, ...given }) {
  const [method, route] = name.split(' ');
  const params = { organization: 'acme1', group: 'acmeg1', ...given };
  const path = route
    .replace(/^(\/api)?/, '$1/multi-tenant')
    .replace(/:(\w+)/g, (_, key) => params[key]);
  const caller = callerOf(w, as ?? (route.startsWith('/api') ? 'owner' : 'editor'));
  return answerOf(caller.send(method, path, { query, body }));
}

function callService(w, name, { as, args = [] }) {
  const [service, method] = name.split('.');
  const of = (one) => `strapi.plugin('multi-tenant').service('${one}')`;
  const call = `${of(service)}.${method}(...${source(args)})`;
  const scoped = as && `${of('scope')}.runAs({ user: ${callerOf(w, as).id} }, () => ${call})`;
  return w.app.runSource(`(strapi) => ${scoped ?? call}`, []);
}

async function sample(w, name, call) {
  if (name.startsWith('command')) {
    const args = [name.split(' ')[1], ...(call.args ?? [])];
    const { status, stdout, stderr } = await command(w.app, ...args);
    if (status !== 0) throw new Error(stdout + stderr.slice(-1000));
    const figures = JSON.parse(readFileSync(join(w.app.folder, 'figures.json'), 'utf8'));
    return { ...figures, bytes: stdout.length };
  }
  const read = () => w.app.run(() => globalThis.figures());
  const [before, began] = [await read(), performance.now()];
  const answer = await (call.code
    ? w.owner.run(call.code, ...call.args)
    : (name.includes(' ') ? callRoute : callService)(w, name, call));
  const ms = performance.now() - began;
  const after = await read();
  const [cpu, statements] = ['cpu', 'statements'].map((key) => after[key] - before[key]);
  return { ms, cpu, statements, bytes: JSON.stringify(answer ?? '').length };
}

/** The least of each figure, for each world. The worlds take turns. */
async function measure(worlds, name, [{ isHeavy }, call = {}]) {
  const samples = worlds.map(() => []);
  for (let round = 0; round < (isHeavy ? 1 : SAMPLES); round += 1)
    for (const [index, w] of worlds.entries()) {
      const prepared = typeof call === 'function' ? await call(w) : call;
      samples[index].push(await sample(w, name.split(', ')[0], prepared));
    }
  const least = (all, key) => [key, Math.min(...all.map((figures) => figures[key]))];
  return samples.map((all) => Object.fromEntries(Object.keys(SLACK).map((key) => least(all, key))));
}

/** The figures that grew faster than the job allows. */
function excesses(job, [usual, large], addedRows) {
  const added = (key) => large[key] - usual[key];
  return Object.keys(SLACK).filter(
    (key) =>
      (added(key) > SLACK[key] && large[key] > usual[key] * job[key]) ||
      (key === 'statements' && !job.isUnbatched && added(key) > addedRows / ROWS_PER_STATEMENT)
  );
}

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

async function report(worlds) {
  const [marked, [usual, large]] = [[], worlds];
  console.log(`With ${usual.size} and ${large.size} members:\n`);
  printRow(['call', 'job', 'ms', 'ms of CPU', 'statements', 'bytes', 'grows too fast']);
  printRow(Array(7).fill('---'));
  for (const [name, spec] of Object.entries(CASES)) {
    if (!new RegExp(options.only).test(name)) continue;
    try {
      const figures = await measure(worlds, name, spec);
      const over = excesses(spec[0], figures, large.size - usual.size);
      const cells = Object.keys(SLACK).map((key) => {
        const [a, b] = figures.map((side) => side[key]);
        return `${Math.round(a)} → ${Math.round(b)} (×${(a ? b / a : 1).toFixed(1)})`;
      });
      printRow([name, spec[0].job, ...cells, over.map((key) => `**${key}**`).join(', ')]);
      if (over.length > 0) marked.push(name);
      // A busy machine can mark a time, so only the counts fail the run.
      if (over.some((key) => key === 'statements' || key === 'bytes')) process.exitCode = 1;
    } catch (error) {
      printRow([name, spec[0].job, '', '', '', '', `**failed:** ${error.message.slice(0, 300)}`]);
      process.exitCode = 1;
    }
  }
  console.log(`\nGrows faster than its job: ${marked.join('; ') || 'nothing'}.`);
}

async function main() {
  const [dns, apps, worlds] = [dnsServer(), [], []];
  await dns.start();
  try {
    for (const factor of [1, 10]) {
      const world = await startWorld(Number(options.size) * factor, dns.servers, apps);
      worlds.push({ ...world, dns });
    }
    const missing = withoutCase({
      routes: await apps[0].run(readRoutes),
      services: await apps[0].run(readServices),
      commands: await describeCommands(),
    });
    if (missing.length > 0)
      throw new Error(`Add a case or an excuse to bench/growth/cases for: ${missing.join(', ')}`);
    await report(worlds);
  } finally {
    for (const app of apps) await app.stop().then(app.database.drop);
  }
}

main().then(
  () => process.exit(),
  (error) => {
    console.error(error);
    process.exit(1);
  }
);
