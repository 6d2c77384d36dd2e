// A step has the `world`, a `client` that acts as `caller`, a `name` that no other step has, and
// `pick`, which chooses from a list by the seed.

export const urlOf = (type, entry) => `${type}s/${entry.documentId}`;

/** Mostly something that the caller reaches, so that many writes succeed. */
export function choose({ world, caller, pick }, list, groupOf = (entry) => world.groupOf(entry)) {
  const reached = list.filter((item) => world.rankIn(caller, groupOf(item)) > 0);
  return pick(pick([reached, reached, reached, list])) ?? pick(list);
}

export const chooseGroup = (step) => choose(step, step.world.groups, (group) => group);

/** The group that a new entry names, if any, the one that it gets, and the status that refuses it. */
export function placement(step) {
  const { world, caller, pick } = step;
  const named = pick([true, false]) ? chooseGroup(step) : undefined;
  const group = named ?? world.defaultGroup(caller);
  return {
    named,
    group,
    refusal: typeof group === 'number' ? group : world.refusal(caller, group, 400),
  };
}

/** Checks the status, and tells whether the write went through. */
export function outcome({ world, caller }, response, refusal, success = 200) {
  const expected = world.isAdmitted(caller) ? (refusal ?? success) : 403;
  expect({ status: response.status, error: response.error }).toMatchObject({ status: expected });
  return expected === success && refusal === undefined;
}
