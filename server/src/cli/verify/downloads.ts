import type { Probe } from './setting';

export const downloadProbes: Record<string, Probe> = {};
