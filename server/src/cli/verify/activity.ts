import type { Probe } from './setting';

export const activityProbes: Record<string, Probe> = {};
