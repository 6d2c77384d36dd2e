import shuffle from 'lodash/shuffle.js';

import { perApp } from '../../strapi/host/host';
import { attemptNext, STOPPING } from './attempt';
import { inBackground, later, logFailure } from './background';
import { dueWebhooks, nextDueTime, pruneSome } from './deliveries';

// An instance sends one request at a time to each webhook, and only a few for each organization. So
// a receiver that hangs uses up its own organization's share, and nobody else's.

const MAX_PER_ORGANIZATION = 4;
const MAX_IN_ALL = 400;

/** After this long a webhook with a backlog makes room for others. */
const TURN_MS = 5000;
/** How often to look for what another process has left, such as a command or a dead instance. */
const POLL_MS = 30_000;
const MIN_PAUSE_MS = 25;
const [REST_FACTOR, MAX_REST_MS] = [5, 2000];
const PRUNE_MS = 60 * 60 * 1000;

interface Worker {
  organization: string;
  controller: AbortController;
  done?: Promise<void>;
}

interface Sender {
  isRunning: boolean;
  /** By the webhook's documentId. */
  workers: Map<string, Worker>;
  next?: { time: number; timer: NodeJS.Timeout };
  /** A long backlog makes a look at it slow, so the sender rests until this time. */
  restTime: number;
  pruneTime: number;
}

const sender = perApp((): Sender => ({
  isRunning: false,
  workers: new Map(),
  restTime: 0,
  pruneTime: 0,
}));

/** Makes this instance look for due deliveries no later than `time`, if it sends any. */
export function wakeSender(time = 0): void {
  const [state, now] = [sender(), Date.now()];
  const pause = Math.min(Math.max(time - now, state.restTime - now, MIN_PAUSE_MS), POLL_MS);
  if (!state.isRunning || (state.next && state.next.time <= now + pause)) return;
  clearTimeout(state.next?.timer);
  state.next = { time: now + pause, timer: later(pause, () => inBackground(poll)) };
}

async function work(webhook: string, worker: Worker): Promise<void> {
  const [state, end] = [sender(), Date.now() + TURN_MS];
  try {
    while (state.isRunning && Date.now() < end && (await attemptNext(webhook, worker.controller)))
      worker.controller = new AbortController();
    wakeSender();
  } catch (error) {
    logFailure('send an organization’s webhook', error);
  } finally {
    state.workers.delete(webhook);
  }
}

function startWorker({ webhook, organization }: { webhook: string; organization: string }): void {
  const { workers } = sender();
  if (workers.has(webhook) || workers.size >= MAX_IN_ALL) return;
  const own = [...workers.values()].filter((other) => other.organization === organization);
  if (own.length >= MAX_PER_ORGANIZATION) return;
  const worker: Worker = { organization, controller: new AbortController() };
  workers.set(webhook, worker);
  worker.done = work(webhook, worker);
}

async function poll(): Promise<void> {
  const [state, now] = [sender(), Date.now()];
  state.next = undefined;
  if (!state.isRunning) return;
  try {
    if (now >= state.pruneTime) state.pruneTime = (await pruneSome()) ? now : now + PRUNE_MS;
    const due = await dueWebhooks(now);
    state.restTime = Date.now() + Math.min(REST_FACTOR * (Date.now() - now), MAX_REST_MS);
    // In random order, so that no backlog is always ahead of the others.
    shuffle(due).forEach(startWorker);
    wakeSender(Math.min(await nextDueTime(now), state.pruneTime));
  } catch (error) {
    logFailure('look for due webhook deliveries', error);
    wakeSender(Infinity);
  }
}

export function startSender(): void {
  sender().isRunning = true;
  wakeSender();
}

/** Breaks off the open requests, and leaves their deliveries to another instance or the next start. */
export async function stopSender(): Promise<void> {
  const state = sender();
  state.isRunning = false;
  clearTimeout(state.next?.timer);
  await inBackground(async () => undefined);
  const workers = [...state.workers.values()];
  for (const { controller } of workers) controller.abort(STOPPING);
  await Promise.all(workers.map(({ done }) => done));
}
