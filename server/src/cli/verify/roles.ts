import type { Probe } from './setting';

export const roleProbes: Record<string, Probe> = {};
