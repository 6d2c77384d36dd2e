import { z } from 'zod';

import { isRecord } from './collections';

export const LIMIT_NAMES = [
  'members',
  'groups',
  'invitations',
  'organizationsPerUser',
  'storage',
] as const;

export type LimitName = (typeof LIMIT_NAMES)[number];

/** What the platform grants one organization. It overrides the settings and the configuration. */
export interface Entitlements {
  features?: Record<string, boolean>;
  /** Null lifts a configured limit. */
  limits?: Partial<Record<LimitName, number | null>>;
}

export const entitlementsInput = z
  .strictObject({
    features: z.record(z.string().regex(/^[^\p{C}]{1,100}$/u), z.boolean()),
    limits: z.partialRecord(z.enum(LIMIT_NAMES), z.int().min(0).nullable()),
  })
  .partial()
  .nullable();

/** SQL and imports are not checked, so what is stored may have any shape. */
function entitled(entitlements: unknown, part: keyof Entitlements, name: string): unknown {
  const values = isRecord(entitlements) && entitlements[part];
  return isRecord(values) && Object.hasOwn(values, name) ? values[name] : undefined;
}

export function entitledFeature(entitlements: unknown, name: string): boolean | undefined {
  const value = entitled(entitlements, 'features', name);
  return value === undefined ? undefined : value === true;
}

export function entitledLimit(entitlements: unknown, name: LimitName): number | undefined {
  const value = entitled(entitlements, 'limits', name);
  if (value === null) return Infinity;
  return typeof value === 'number' ? value : undefined;
}
