import { latencies, warmUp } from './latency';
import { memory, throughput } from './measure';
import { NO_OWNED_TYPE } from './requests';
import { progress } from './sides';

const SIDES = ['plugin', 'alone', 'handWritten'];
const UNDER_LOAD = ['list', 'large tenant: list', 'create, small group'];

export function printTable(header, rows) {
  for (const row of [header, header.map(() => '---'), ...rows])
    console.log(`| ${row.join(' | ')} |`);
  console.log();
}

export const ratioOf = ({ plugin, alone }) => plugin.median / alone.median;

export const cellOf = (side) =>
  side ? `${side.median.toFixed(1)} / ${side.p95.toFixed(1)} / ${side.statements}` : '';

async function ratesOf(sides, spec) {
  progress(`under load: ${spec.name}`);
  const rates = [];
  for (const side of SIDES) rates.push((await throughput(sides[side], spec)).toFixed(0));
  return rates;
}

async function memoryAdded(sides) {
  const [plugin, alone] = [await memory(sides.plugin), await memory(sides.alone)];
  return `${(plugin.heap - alone.heap).toFixed(1)} MB of heap and ${(plugin.rss - alone.rss).toFixed(1)} MB resident`;
}

export async function measure(sides, requests) {
  const result = { latency: new Map(), load: [], start: sides.small.plugin.app.firstStartSeconds };
  await warmUp(sides, NO_OWNED_TYPE);
  // Reads first, so that they all find the same rows.
  for (const writes of [false, true]) {
    const own = requests.filter(({ isWrite = false }) => isWrite === writes);
    for (const [spec, figures] of await latencies(sides, own)) result.latency.set(spec, figures);
    for (const spec of own.filter(({ name }) => UNDER_LOAD.includes(name)))
      result.load.push([spec.name, ...(await ratesOf(sides[spec.size ?? 'small'], spec))]);
  }
  return { ...result, added: await memoryAdded(sides.small) };
}

export function report(organizations, { latency, load, start, added }) {
  console.log(
    `## ${organizations} organizations\n\nMedian ms / 95th percentile ms / SQL statements:\n`
  );
  printTable(
    ['request', 'plugin', 'alone', 'hand-written', 'ratio', 'by round', 'target', 'samples'],
    [...latency].map(([spec, sides]) => {
      const slower = spec.isList && sides.handWritten?.median < sides.plugin.median;
      const verdict = `${spec.target}${ratioOf(sides) > spec.target ? ' missed' : ''}${slower ? ', slower than by hand' : ''}`;
      return [
        spec.name,
        ...SIDES.map((side) => cellOf(sides[side])),
        ratioOf(sides).toFixed(2),
        sides.range.map((ratio) => ratio.toFixed(2)).join('–'),
        verdict,
        sides.plugin.samples,
      ];
    })
  );
  printTable(['requests per second', 'plugin', 'alone', 'hand-written'], load);
  console.log(`The plugin adds ${added} after the requests.`);
  console.log(`The start that derived every owner took ${start.toFixed(0)} s.\n`);
}
