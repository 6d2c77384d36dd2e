// Usage: npm run bench [-- ORGANIZATIONS...]. BENCH_ONLY takes a pattern of request names.
import { measure, printTable, ratioOf, report } from './report';
import { REQUESTS } from './requests';
import { withSides } from './sides';

const scales = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1000, 100];
const requests = REQUESTS.filter(({ name }) => new RegExp(process.env.BENCH_ONLY ?? '').test(name));

async function main() {
  const results = [];
  for (const organizations of scales) {
    results.push(await withSides(organizations, (sides) => measure(sides, requests)));
    report(organizations, results.at(-1));
  }
  if (results.length !== 2) return;
  printTable(
    ['ratio', ...scales.map((scale) => `${scale} organizations`), 'change'],
    requests.map((spec) => {
      const [first, second] = results.map(({ latency }) => ratioOf(latency.get(spec)));
      return [
        spec.name,
        first.toFixed(2),
        second.toFixed(2),
        `${((first / second - 1) * 100).toFixed(0)}%`,
      ];
    })
  );
}

main().then(
  () => process.exit(),
  (error) => {
    console.error(error);
    process.exit(1);
  }
);
