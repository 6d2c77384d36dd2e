import { z } from 'zod';

import type { Check } from './probe';

/** By uid and by operation, or `*` for all of a type's, why its failure is accepted. */
export const waiversFile = z.record(
  z.string(),
  z.record(z.string(), z.string('Expected a reason').trim().min(1, 'Expected a reason'))
);

type Waivers = z.output<typeof waiversFile>;

export const hasFailed = ({ result }: Check): boolean => result === 'leak' || result === 'unproven';

export const withWaivers = (checks: Check[], waivers: Waivers): Check[] =>
  checks.map((check) => {
    const { contentType, operation, result, detail } = check;
    const reason = waivers[contentType]?.[operation] ?? waivers[contentType]?.['*'];
    return reason && hasFailed(check)
      ? { ...check, result: 'waived', detail: `${reason} (${result}: ${detail})` }
      : check;
  });

/** One that waives nothing is misspelt, or would hide a later fault. */
export const unusedAmong = (waivers: Waivers, checks: Check[]): string[] =>
  Object.entries(waivers).flatMap(([uid, reasons]) =>
    Object.keys(reasons)
      .filter(
        (name) =>
          !checks.some(
            (check) =>
              hasFailed(check) && check.contentType === uid && [check.operation, '*'].includes(name)
          )
      )
      .map((name) => `${uid} ${name}`)
  );
