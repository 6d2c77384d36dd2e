import { latencies, quantile, warmUp } from './latency';
import { memory, throughput } from './measure';
import { OPTIONS } from './options';
import { NO_OWNED_TYPE } from './requests';
import { progress } from './sides';

const LOAD_ROUNDS = 3;

export function printTable(header, rows) {
  for (const row of [header, header.map(() => '---'), ...rows])
    console.log(`| ${row.join(' | ')} |`);
  console.log();
}

export const ratioOf = ({ plugin, alone }) => plugin.median / alone.median;

export const cellOf = (side) =>
  side ? `${side.median.toFixed(1)} / ${side.p95.toFixed(1)} / ${side.statements}` : '';

/** The median rate of each side, in rounds that take turns. */
async function ratesOf(sides, spec) {
  progress(`under load: ${spec.name}`);
  const rates = OPTIONS.sides.map(() => []);
  for (let round = 0; round < LOAD_ROUNDS; round += 1)
    for (const [index, side] of OPTIONS.sides.entries())
      rates[index].push(await throughput(sides[side], spec));
  return rates.map((own) => quantile(own, 0.5));
}

async function memoryAdded(sides) {
  const [plugin, alone] = [await memory(sides.plugin), await memory(sides.alone)];
  return `${(plugin.heap - alone.heap).toFixed(1)} MB of heap and ${(plugin.rss - alone.rss).toFixed(1)} MB resident`;
}

export async function measure(sides, requests) {
  const result = { latency: new Map(), load: [], start: sides.small.plugin.app.firstStartSeconds };
  await warmUp([...Object.values(sides.small), sides.large.alone], NO_OWNED_TYPE);
  // Reads first, so that they all find the same rows.
  for (const writes of [false, true]) {
    const own = requests.filter(({ isWrite = false }) => isWrite === writes);
    for (const [spec, figures] of await latencies(sides, own)) result.latency.set(spec, figures);
    for (const spec of own.filter(({ underLoad }) => underLoad))
      result.load.push([spec, await ratesOf(sides[spec.size ?? 'small'], spec)]);
  }
  return { ...result, added: await memoryAdded(sides.small) };
}

export const verdict = (ratio, target) =>
  target ? `${target}${ratio > target ? ' missed' : ''}` : '';

export function report({ latency, load, start, added }) {
  const { organizations, client, sides: names } = OPTIONS;
  console.log(`## ${organizations} organizations on ${client}\n`);
  console.log('Median ms / 95th percentile ms / SQL statements:\n');
  printTable(
    ['request', ...names, 'ratio', 'by round', 'target', 'samples'],
    [...latency].map(([spec, sides]) => [
      spec.name,
      ...names.map((side) => cellOf(sides[side])),
      ratioOf(sides).toFixed(2),
      sides.range.map((ratio) => ratio.toFixed(2)).join('–'),
      verdict(ratioOf(sides), spec.target),
      sides.plugin.samples,
    ])
  );
  printTable(
    ['requests per second', ...names, 'ratio', 'target'],
    load.map(([{ name, underLoad }, rates]) => [
      name,
      ...rates.map((rate) => rate.toFixed(0)),
      (rates[1] / rates[0]).toFixed(2),
      verdict(rates[1] / rates[0], underLoad.target),
    ])
  );
  console.log(`The plugin adds ${added} after the requests.`);
  console.log(`The start that derived every owner took ${start.toFixed(0)} s.\n`);
}
