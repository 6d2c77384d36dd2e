import { defineApp } from '../support/app';
import { createDatabase } from '../support/database';
import { lighten, longRun } from '../support/long-run';
import { randomFrom } from '../support/random';
import { scoped } from '../support/schemas';
import { describeOnServers } from './gate';
import { faultsIn } from './race-faults';
import { newTenant, operationsFor, WEIGHTS } from './race-operations';

const RACERS = 10;
const STEPS = 15;
const run = longRun('RACE', 2 * RACERS * STEPS);

/** Keeps each transaction open for a while, so that they overlap. */
function slowHooks({ strapi }) {
  const pause = ({ model }) =>
    model.uid.startsWith('api::') && new Promise((resolve) => setTimeout(resolve, 15));
  strapi.db.lifecycles.subscribe({ beforeCreate: pause, afterCreate: pause, afterUpdate: pause });
}

describeOnServers('two instances that race', () => {
  let database, instances;

  beforeAll(async () => {
    database = await createDatabase();
    const options = { ...scoped, database, files: { 'src/index.js': { register: slowHooks } } };
    instances = [defineApp(options), defineApp({ ...options, permissions: false })];
    await Promise.all(instances.map((instance) => instance.start()));
    for (const instance of instances) await instance.run(lighten, '^api::');
  });

  afterAll(async () => {
    await Promise.all(instances.map((instance) => instance.stop()));
    await database.drop();
  });

  /** The seed decides what each racer does. Who gets there first is left to chance. */
  async function race(world, round, tally, { steps, purges }) {
    const failures = [];
    async function racer(_, place) {
      for (let step = 0; step < steps; step += 1) {
        const random = randomFrom(run.seed, round, purges, place, step);
        const name = purges && place === 0 && step === 1 ? 'purge' : random.weighted(WEIGHTS);
        const { status, code, body } = await operationsFor(world, random, instances[place % 2])[
          name
        ]();
        const outcome = status < 300 ? 'done' : code === 'WRITE_CONFLICT' ? 'conflict' : 'refused';
        (tally[outcome] ??= []).push(name);
        if (status >= 500) failures.push(`${name}: ${JSON.stringify(body)}`);
        run.count();
      }
    }
    await Promise.all(Array.from({ length: RACERS }, racer)).catch((error) => {
      const logs = instances.map(({ log }) => log.slice(-1500)).join('\n');
      throw new Error(`${error}\n${logs}`);
    });
    return [...failures, ...(await database.use((db) => faultsIn(db, world)))];
  }

  it(
    'leave the data whole through writes, moves, changes of the tree and purges',
    async () => {
      const tally = { conflict: [] };
      run.start();
      for (let round = run.firstRound; !run.isOver(); round += 1) {
        const tenants = [await newTenant(instances[0]), await newTenant(instances[0])];
        const world = { tenants, round, created: [], deleted: new Set() };
        // Checked before the purge too, which would take the evidence with it.
        const faults = [
          ...(await race(world, round, tally, { steps: STEPS - 4, purges: false })),
          ...(await race(world, round, tally, { steps: 4, purges: true })),
        ];
        const replay = run.replay(round, RACERS * STEPS);
        expect({ replay, faults }).toEqual({ replay, faults: [] });
        const { id } = tenants[1].organization;
        expect(await database.use((db) => db('organizations').where({ id }))).toEqual([]);
      }
      const { done, refused, conflict } = tally;
      run.finish(
        `${done.length} done, ${refused.length} refused, ${conflict.length} conflicts ${conflict}`
      );

      expect(done.length).toBeGreaterThan(refused.length / 2);
      expect(done).toEqual(expect.arrayContaining(['createComment', 'move', 'version', 'purge']));
    },
    run.timeout
  );
});
