import { z } from 'zod';

import type { Check } from './probe';

/**
 * The reasons to accept failed checks, by uid and operation. The operation `*` matches all unproven
 * checks of a type.
 */
export const waiversFile = z.record(
  z.string(),
  z.record(z.string(), z.string('Expected a reason').trim().min(1, 'Expected a reason'))
);

type Waivers = z.output<typeof waiversFile>;

export const hasFailed = ({ result }: Check): boolean => result === 'leak' || result === 'unproven';

/**
 * The waiver names that match a check. `*` never matches a leak, or a waiver for checks that cannot
 * run would hide a leak that appears later.
 */
const namesOf = (check: Check): string[] => {
  if (!hasFailed(check)) return [];
  return check.result === 'leak' ? [check.operation] : [check.operation, '*'];
};

export const withWaivers = (checks: Check[], waivers: Waivers): Check[] =>
  checks.map((check) => {
    const { contentType, result, detail } = check;
    const [reason] = namesOf(check).flatMap((name) => waivers[contentType]?.[name] ?? []);
    return reason
      ? { ...check, result: 'waived', detail: `${reason} (${result}: ${detail})` }
      : check;
  });

/** Lists the waivers that match no failed check. They are misspelt, or could hide a later fault. */
export const unusedAmong = (waivers: Waivers, checks: Check[]): string[] =>
  Object.entries(waivers).flatMap(([uid, reasons]) =>
    Object.keys(reasons)
      .filter(
        (name) =>
          !checks.some((check) => check.contentType === uid && namesOf(check).includes(name))
      )
      .map((name) => `${uid} ${name}`)
  );
