// Takes the latencies so that neither the machine's moods nor the JIT favours a side.
import { countStatements, time, timeAll } from './measure';
import { OPTIONS } from './options';
import { progress } from './sides';

const ROUNDS = 4;
const TURNS = 100;
/** A side that has spent this long on a request sits out the rest of the round. */
const BUDGET_MS = 3600;
/** V8 takes about this many requests to bring a Strapi process to its steady speed. */
const WARM_UP_REQUESTS = 2000;

/**
 * Whose turn it is, by the number of sides. Each side follows each other one equally often, and
 * never itself: with the processor's caches still its own, it would be faster than usual.
 */
const ORDER = { 2: [0, 1, 0, 1], 3: [0, 1, 2, 0, 2, 1] };

export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

/** The hand-written side, where there is one, has no notion of a visitor. */
const namesFor = (sides, spec) => [
  'plugin',
  'alone',
  ...(spec.visitor || !sides.small.handWritten ? [] : ['handWritten']),
];
const callersFor = (sides, spec) =>
  namesFor(sides, spec).map((name) => sides[spec.size ?? 'small'][name]);

async function interleave(callers, spec, { first = 0, turns, budget }) {
  const samples = callers.map(() => []);
  const spent = callers.map(() => 0);
  for (let pass = 0; pass < turns / 2; pass += 1) {
    for (const index of ORDER[callers.length]) {
      // The two sides of the ratio stop together. The hand-written one needs less precision.
      if (index < 2 ? Math.max(spent[0], spent[1]) > budget : spent[index] > budget / 3) continue;
      samples[index].push(await timeAll(callers[index], spec, first + samples[index].length));
      spent[index] += samples[index].at(-1);
    }
  }
  return samples;
}

/** Gives every process the same amount of work, whichever requests are measured on it. */
export async function warmUp(callers, spec) {
  progress('warming up');
  await Promise.all(
    callers.map(async (caller) => {
      for (let turn = 0; turn < WARM_UP_REQUESTS; turn += 1) await time(caller, spec, turn);
    })
  );
}

async function summarize(sides, spec, rounds) {
  const ratios = rounds.map(([plugin, alone]) => quantile(plugin, 0.5) / quantile(alone, 0.5));
  const result = { range: [Math.min(...ratios), Math.max(...ratios)] };
  for (const [index, caller] of callersFor(sides, spec).entries()) {
    const times = rounds.flatMap((round) => round[index]);
    result[namesFor(sides, spec)[index]] = {
      median: quantile(times, 0.5),
      p95: quantile(times, 0.95),
      samples: times.length,
      statements: await countStatements(caller, spec),
    };
  }
  return result;
}

/** Goes through all of `requests` several times, the first time only to warm up. */
export async function latencies(sides, requests) {
  const rounds = new Map(requests.map((spec) => [spec, []]));
  for (let round = 0; round <= ROUNDS; round += 1) {
    for (const spec of requests) {
      progress(`${round === 0 ? 'warming up' : `round ${round} of ${ROUNDS}`}: ${spec.name}`);
      const effort = OPTIONS.effort * (round === 0 ? 0.5 : (spec.effort ?? 1));
      const samples = await interleave(callersFor(sides, spec), spec, {
        first: round * TURNS,
        turns: TURNS * effort,
        budget: BUDGET_MS * effort,
      });
      if (round > 0) rounds.get(spec).push(samples);
    }
  }
  const results = [];
  for (const [spec, own] of rounds) results.push([spec, await summarize(sides, spec, own)]);
  return results;
}
