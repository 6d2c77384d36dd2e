import type { Shape } from './types';

// What breaks a type depends on who makes its values. A member that a caller writes may become
// optional and not required, and one that a caller reads the other way round.
type Use = 'read' | 'written';

const opposite = (use: Use): Use => (use === 'read' ? 'written' : 'read');
const kindOf = (shape) => (typeof shape === 'string' ? shape : Object.keys(shape)[0]);

/** A caller that reads a value has code for its kinds, so another kind is no mere addition. */
const PRIMITIVES = ['null', 'undefined', 'string', 'number', 'boolean'];

const byName = (members) =>
  new Map(
    Object.entries(members).map(([key, shape]) => [
      key.replace(/\?$/, ''),
      { shape, optional: key.endsWith('?') },
    ])
  );

/** The names of the exported types that a shape mentions. */
const mentionedIn = (shape, types) =>
  typeof shape === 'object'
    ? Object.values(shape).flatMap((part) => mentionedIn(part, types))
    : Object.hasOwn(types, shape)
      ? [shape]
      : [];

/** How today's exported types break a program that was written against the released ones. */
export function typeBreaks(released: Record<string, Shape>, today: Record<string, Shape>) {
  const resolve = (shape, types) =>
    typeof shape === 'string' && Object.hasOwn(types, shape) ? types[shape] : shape;
  const choicesOf = (shape, types) =>
    resolve(shape, types).oneOf?.flatMap((choice) => choicesOf(choice, types)) ?? [shape];

  /** Each released type with its use, so that it is compared once, under its own name. */
  const uses = new Map<string, [string, Use]>();
  const note = (name, use) => uses.set(`${name} ${use}`, [name, use]);

  function compareMembers(before, after, use, path) {
    const [old, now] = [byName(before), byName(after)];
    const changed = [...old].flatMap(([name, { shape, optional }]) => {
      const [member, at] = [now.get(name), `${path}.${name}`];
      if (!member) return [`${at} is gone`];
      if (use === 'written' && optional && !member.optional) return [`${at} is now required`];
      if (use === 'read' && !optional && member.optional) return [`${at} is now optional`];
      return compare(shape, member.shape, use, at);
    });
    const demanded = [...now].filter(([name, { optional }]) => !old.has(name) && !optional);
    return use === 'written'
      ? [...changed, ...demanded.map(([name]) => `${path}.${name} is new and required`)]
      : changed;
  }

  function compareChoices(old, now, use, path) {
    const lost = old.flatMap((choice) => {
      const attempts = now.map((other) => compare(choice, other, use, path));
      if (attempts.some((breaks) => breaks.length === 0)) return [];
      const alike = attempts.filter(
        (_, index) => kindOf(resolve(now[index], today)) === kindOf(resolve(choice, released))
      );
      return (
        alike.sort((a, b) => a.length - b.length)[0] ?? [
          `${path} can no longer be ${kindOf(choice)}`,
        ]
      );
    });
    const gained = now.filter((choice) => PRIMITIVES.includes(choice) && !old.includes(choice));
    return use === 'read'
      ? [...lost, ...gained.map((choice) => `${path} can now be ${choice}`)]
      : lost;
  }

  const open = new Set<string>();

  function compare(before, after, use: Use, path: string): string[] {
    if (typeof before !== 'string' || !Object.hasOwn(released, before))
      return compareStructure(before, after, use, path);
    note(before, use);
    const pair = JSON.stringify([before, after, use]);
    if (before === after || open.has(pair)) return [];
    open.add(pair);
    const breaks = compareStructure(released[before], after, use, path);
    open.delete(pair);
    return breaks;
  }

  function compareStructure(old, after, use: Use, path: string): string[] {
    // Nobody uses the result of a function that had none.
    if (old === 'void' && use === 'read') return [];
    const now = resolve(after, today);
    if (old.oneOf || now.oneOf) {
      for (const choice of old.oneOf ?? []) if (Object.hasOwn(released, choice)) note(choice, use);
      return compareChoices(choicesOf(old, released), choicesOf(now, today), use, path);
    }
    if (kindOf(old) !== kindOf(now)) return [`${path} was ${kindOf(old)}, and is ${kindOf(now)}`];
    if (old.members) return compareMembers(old.members, now.members, use, path);
    if (old.promiseOf) return compare(old.promiseOf, now.promiseOf, use, path);
    if (old.listOf) {
      const narrowed =
        use === 'read' ? !old.readonly && now.readonly : old.readonly && !now.readonly;
      return narrowed
        ? [`${path} has changed "readonly"`]
        : compare(old.listOf, now.listOf, use, `${path}[]`);
    }
    if (!old.parameters) return [];
    return [
      ...compareMembers(old.parameters, now.parameters, opposite(use), path),
      ...compare(old.returns, now.returns, use, `${path}()`),
    ];
  }

  // The plugin makes the services, their methods, and the exported values, whose names are in lower
  // case. Any other type that nothing mentions holds options, which the caller writes.
  const mentioned = Object.values(released).flatMap((shape) => mentionedIn(shape, released));
  for (const name of Object.keys(released)) {
    if (/^TenancyServices$|Methods$|^[a-z]/.test(name)) note(name, 'read');
    else if (!mentioned.includes(name)) note(name, 'written');
  }

  const breaks = Object.keys(released).flatMap((name) =>
    name in today ? [] : [`${name} is gone`]
  );
  // The map grows while this goes through it.
  for (const [name, use] of uses.values())
    if (name in today) breaks.push(...compareStructure(released[name], today[name], use, name));
  return [...new Set(breaks)];
}
