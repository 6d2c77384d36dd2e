import type { Probe } from './setting';

export const webhookProbes: Record<string, Probe> = {};
