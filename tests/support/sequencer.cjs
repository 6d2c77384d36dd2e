// The order of the test files. It needs no timings of an earlier run, because CI has none.
const { readFileSync } = require('node:fs');

const { default: Sequencer } = require('@jest/test-sequencer');
const { groupBy, minBy, sortBy, zip } = require('lodash');

/** How many shared apps are in use at a time. */
const LANES = 4;

const STARTS = /\b(useApp|withApp|defineApp|start\w*|command\w*|runScript|detach\w*|longRun)\(/g;
/** The name of the options that a file passes, or of the module that borrows an app for it. */
const SHARED_APP = /useSharedApp\((\w+)\)|\/([\w-]+\.setup)'/;

function describeFile(test) {
  const text = readFileSync(test.path, 'utf8');
  const app = text.match(SHARED_APP)?.slice(1).join('');
  return { test, app, starts: text.match(STARTS)?.length ?? 0 };
}

/**
 * Two files that want the same app at the same moment cost a second start of it, and so does an app
 * that waited so long that it was stopped. So the files of a few apps take turns.
 */
function inTurns(files) {
  const lanes = Array.from({ length: LANES }, () => []);
  for (const group of sortBy(groupBy(files, 'app'), ({ length }) => -length))
    minBy(lanes, 'length').push(...group);
  return zip(...lanes)
    .flat()
    .filter(Boolean);
}

/** Files that start many processes come first, so that both workers are busy to the end. */
module.exports = class extends Sequencer {
  sort(tests) {
    const files = sortBy(tests, 'path').map(describeFile);
    const { true: sharing = [], false: others = [] } = groupBy(files, ({ app, starts }) =>
      Boolean(app && starts < 2)
    );
    return [...sortBy(others, ({ starts }) => -starts), ...inTurns(sharing)].map(
      ({ test }) => test
    );
  }
};
