import { CLIENT } from './database';

/** The longest delay that a timer takes, and so Jest's nearest thing to no time-out. */
const FOREVER = 2 ** 31 - 1;
const PROGRESS_EVERY = 30_000;

/**
 * The settings and the tally of a seeded test, from the variables that start with `prefix`. Such a
 * test is a series of rounds, each of which starts from empty tables and can be played alone.
 */
export function longRun(prefix, briefly) {
  const setting = (name) => process.env[`${prefix}_${name}`];
  const seed = Number(setting('SEED') ?? 1);
  const wanted = Number(setting('OPERATIONS') ?? briefly);
  // Jest holds `console` back until the test ends.
  const say = (line) => process.stderr.write(`${line}\n`);
  let [done, started, reported] = [0, 0, 0];
  const tally = () =>
    `${done} operations on ${CLIENT} with seed ${seed}, ` +
    `${(done / ((Date.now() - started) / 1000)).toFixed(1)} a second`;

  const run = {
    seed,
    say,
    firstRound: Number(setting('ROUND') ?? 0),
    timeout: setting('OPERATIONS') ? FOREVER : 600_000,
    start: () => void (started = reported = Date.now()),
    isOver: () => done >= wanted,
    count() {
      done += 1;
      if (Date.now() - reported < PROGRESS_EVERY) return;
      reported = Date.now();
      say(`${prefix} so far: ${tally()}`);
    },
    replay: (round, operations) =>
      `DATABASE_CLIENT=${CLIENT} ${prefix}_SEED=${seed} ${prefix}_ROUND=${round} ${prefix}_OPERATIONS=${operations}`,
    finish: (remark) => say(`${prefix} done: ${tally()}; ${remark}`),
    /** Plays rounds until the run is over, and gives the differences that they report. */
    async differencesOf(playRound) {
      const faults = [];
      run.start();
      for (let round = run.firstRound; !run.isOver(); round += 1)
        faults.push(...(await playRound(round)));
      run.finish(`${faults.length} differences`);
      return faults;
    },
  };
  return run;
}

/**
 * Runs in the app, and spares it what every request would repeat: loading permissions that do not
 * match `actions`, making a key of the secret, and on SQLite compiling the same statements.
 */
export async function lighten(strapi, actions) {
  const secret = 'plugin::users-permissions.jwtSecret';
  const { createSecretKey } = process.mainModule.require('node:crypto');
  strapi.config.set(secret, createSecretKey(strapi.config.get(secret), 'utf8'));
  const permissions = strapi.db.query('plugin::users-permissions.permission');
  const unused = (await permissions.findMany()).filter(
    ({ action }) => !RegExp(actions).test(action)
  );
  await permissions.deleteMany({ where: { id: unused.map(({ id }) => id) } });

  if (strapi.db.dialect.client !== 'sqlite') return;
  const { client } = strapi.db.connection;
  const driver = await client.acquireConnection();
  const [prepare, known] = [driver.prepare.bind(driver), new Map()];
  driver.prepare = (sql) => {
    if (known.size > 5000) known.clear();
    return known.get(sql) ?? known.set(sql, prepare(sql)).get(sql);
  };
  await client.releaseConnection(driver);
}
