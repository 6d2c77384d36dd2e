const OPERATIONS_PER_ROUND = 100;

/**
 * Plays one round of `operations`, each of which is `[weight, play]`, and calls `check` after each.
 * Gives the way to replay the round, if it met a difference. The model is of no use after one.
 */
export async function playSteps({ run, round, random, operations, newStep, check }) {
  const weights = Object.fromEntries(
    Object.entries(operations).map(([name, [weight]]) => [name, weight])
  );
  for (let step = 1; step <= OPERATIONS_PER_ROUND && !run.isOver();) {
    const operation = random.weighted(weights);
    try {
      if ((await operations[operation][1]({ ...newStep(), name: `entry-${step}` })) === false)
        continue;
      await check();
    } catch (error) {
      run.count();
      run.say(`DIFFERENCE ${run.replay(round, step)}\n  operation: ${operation}\n${error.stack}`);
      return [run.replay(round, step)];
    }
    run.count();
    step += 1;
  }
  return [];
}
