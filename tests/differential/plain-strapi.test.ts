import { isDeepStrictEqual } from 'node:util';

import { longRun } from '../support/long-run';
import { randomFrom } from '../support/random';
import { breaksOwnership, reasonFor } from './by-design';
import { differences, normalize } from './compare';
import { generateHooks, generateOperation } from './operations';
import { withPair } from './pair';
import { inAnyOrder } from './parallel';
import { generateSchema } from './schemas';

const OPERATIONS_PER_ROUND = 100;
/** Another schema takes another start of both apps. */
const ROUNDS_PER_SCHEMA = 34;

const run = longRun('DIFFERENTIAL', 200);
const faults = [];
const excused = {};

function faultsOf(outcome) {
  const { operation, before, plain, tenant, since } = outcome;
  const rejections = [...plain.rejections, ...tenant.rejections];
  if (rejections.length > 0) return rejections.map((stack) => `Unhandled rejection: ${stack}`);
  const comparable = (side) => {
    const { answer, stored, events, runs } = side;
    return operation.parallel
      ? normalize(inAnyOrder(side, outcome), since)
      : { ...normalize({ answer, events }, since), stored, runs };
  };
  const rivals = [before, ...plain.midway, plain].flatMap((stored) => stored.rivals);
  const found = differences(comparable(plain), comparable(tenant), rivals);
  const excuse = found.length > 0 && reasonFor(outcome);
  if (excuse) excused[excuse] = (excused[excuse] ?? 0) + 1;
  return excuse ? [] : found;
}

async function playRound(inBoth, schema, round) {
  const random = randomFrom(run.seed, 'round', round);
  const hooks = generateHooks(random, schema);
  let [before] = await inBoth((side) => side.probe('startRound', hooks));

  for (let step = 1; step <= OPERATIONS_PER_ROUND && !run.isOver(); step += 1) {
    const operation = generateOperation(random, schema, before);
    const since = Date.now();
    const [plain, tenant] = await inBoth((side) => side.play(operation)).catch((error) => {
      run.say(`STOPPED ${run.replay(round, step)}\n  operation: ${JSON.stringify(operation)}`);
      throw error;
    });
    run.count();
    for (const side of [plain, tenant]) side.stored = normalize(side.entries, since);

    const found = faultsOf({ schema, operation, before, plain, tenant, since });
    if (found.length > 0) {
      faults.push(run.replay(round, step));
      const context = [
        `operation: ${JSON.stringify(operation)}`,
        `hooks: ${JSON.stringify(hooks)}`,
      ];
      if (plain.answer.error || tenant.answer.error)
        context.push(`errors: ${JSON.stringify([plain.answer.error, tenant.answer.error])}`);
      if (tenant.answer.error?.status === 500)
        context.push(`log: ${(await inBoth((side) => side.log()))[1].slice(-2000)}`);
      run.say([`DIFFERENCE ${faults.at(-1)}`, ...context, ...found.slice(0, 6)].join('\n  '));
    }

    // Taking an operation back lets the round go on, and find more than the first difference.
    const state = ({ stored, rows }) => [stored, rows];
    const isSame = isDeepStrictEqual(state(plain), state(tenant)) && !operation.mayTie;
    if (isSame && !breaksOwnership(schema, plain)) before = plain;
    else await inBoth((side) => side.probe('undo'));
  }
}

it(
  'gives a sole tenant the answers, stored data, events and hooks of plain Strapi',
  async () => {
    run.start();
    for (let round = run.firstRound; !run.isOver();) {
      const number = Math.floor(round / ROUNDS_PER_SCHEMA);
      const random = randomFrom(run.seed, 'schema', number);
      const schema = generateSchema(random);
      const earlier = faults.length;
      await withPair(schema, random.pick(['member', 'manager', 'owner']), async (inBoth) => {
        for (; round < (number + 1) * ROUNDS_PER_SCHEMA && !run.isOver(); round += 1)
          await playRound(inBoth, schema, round);
      });
      if (faults.length > earlier) run.say(`The schema of the above: ${JSON.stringify(schema)}`);
    }
    run.finish(`${faults.length} differences, and by design ${JSON.stringify(excused)}`);

    expect(faults).toEqual([]);
  },
  run.timeout
);
