import type { Probe } from './setting';

export const viewAsProbes: Record<string, Probe> = {};
