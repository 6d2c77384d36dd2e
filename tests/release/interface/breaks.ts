import { typeBreaks } from './type-breaks';

/** Objects may gain keys and lists may gain items. Every other value must stay as it is. */
function entryBreaks(released, today, path) {
  if (today === undefined) return [`${path} is gone`];
  if (Array.isArray(released) && Array.isArray(today))
    return released.flatMap((item) => (today.includes(item) ? [] : [`${path} > ${item} is gone`]));
  if (typeof released === 'object' && released !== null)
    return Object.entries(released).flatMap(([key, entry]) =>
      entryBreaks(entry, today?.[key], `${path} > ${key}`)
    );
  return released === today
    ? []
    : [`${path} was ${JSON.stringify(released)}, and is ${JSON.stringify(today)}`];
}

/** A line for each entry of a released list that has gone or changed in today's. */
export const breaksOf = (released, today): string[] =>
  Object.entries(released).flatMap(([part, entries]) =>
    part === 'types'
      ? typeBreaks(entries, today.types).map((line) => `types > ${line}`)
      : entryBreaks(entries, today[part], part)
  );
