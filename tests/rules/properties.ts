import fc from 'fast-check';

export const settings = {
  seed: Number(process.env.RULES_SEED ?? 1),
  numRuns: Number(process.env.RULES_RUNS ?? 300),
};

/** Checks an assertion, the last argument, against values of the arbitraries before it. */
export function forAll(...args) {
  const assertion = args.pop();
  fc.assert(
    fc.property(...args, (...values) => void assertion(...values)),
    settings
  );
}

/** Text made of these pieces, which hits far more edges than any text would. */
export const textOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12 });
