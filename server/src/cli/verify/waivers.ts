import { z } from 'zod';

import type { Check } from './probe';

/** By uid and by operation, or `*` for all that are unproven, why its failure is accepted. */
export const waiversFile = z.record(
  z.string(),
  z.record(z.string(), z.string('Expected a reason').trim().min(1, 'Expected a reason'))
);

type Waivers = z.output<typeof waiversFile>;

export const hasFailed = ({ result }: Check): boolean => result === 'leak' || result === 'unproven';

/** A leak has to be named, or a waiver for what cannot be tried would hide one that comes later. */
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

/** One that waives nothing is misspelt, or would hide a later fault. */
export const unusedAmong = (waivers: Waivers, checks: Check[]): string[] =>
  Object.entries(waivers).flatMap(([uid, reasons]) =>
    Object.keys(reasons)
      .filter(
        (name) =>
          !checks.some((check) => check.contentType === uid && namesOf(check).includes(name))
      )
      .map((name) => `${uid} ${name}`)
  );
