export interface Verdict {
  /** `closed`: the app refuses even the entry's own tenant. `unproven`: the probe itself failed. */
  result: 'isolated' | 'closed' | 'leak' | 'unproven';
  detail?: string;
}

export const unproven = (problem: string): Verdict => ({
  result: 'unproven',
  detail: `${problem}. If the entry needs other values, give them with --samples.`,
});

export const leak = (detail: string): Verdict => ({ result: 'leak', detail });
