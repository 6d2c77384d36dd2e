import difference from 'lodash/difference.js';
import map from 'lodash/map.js';

import { batches } from '../../common/collections';
import type { Role } from '../../common/roles';
import { ADMIN_USER, API_TOKEN, GROUP, USER } from '../../common/uids';
import { getService } from '../../core/api/get-service';
import type { Report } from '../../core/api/long-work';
import { loadMemberships } from '../../core/context/memberships';
import { hasAdminTokens } from '../../strapi/app/credentials';
import { storedWebhooks, WEBHOOK } from '../../strapi/app/webhooks';
import { linkOf } from '../../strapi/database/links';
import { from, run, tableOf } from '../../strapi/database/sql';
import { readStored, writeStored } from '../../strapi/database/store';
import { atomically } from '../../strapi/database/transactions';
import { host } from '../../strapi/host/host';
import { joinAll, lockGroup } from '../members/manage';
import { membershipsOf } from '../members/members';

const MODELS = { adminUser: ADMIN_USER, user: USER, token: API_TOKEN, webhook: WEBHOOK };

type Kind = keyof typeof MODELS;

/**
 * By kind, the range of ids that existed when setup created the organization, and that setup has
 * not processed yet.
 */
type Waiting = Partial<Record<Kind, { after: number; upTo: number }>>;

export const readWaiting = async (): Promise<Waiting> => (await readStored<Waiting>('setup')) ?? {};

/**
 * Records the highest existing ids. Setup never adds accounts, tokens or webhooks that are created
 * later, because they may be another tenant's, or may have been removed on purpose.
 */
export async function noteExisting(): Promise<void> {
  const waiting: Waiting = {};
  for (const [kind, uid] of Object.entries(MODELS)) {
    const [upTo = 0] = await run<number[]>(
      from(tableOf(uid)).orderBy('id', 'desc').limit(1).pluck('id')
    );
    waiting[kind as Kind] = { after: 0, upTo };
  }
  await writeStored('setup', waiting);
}

async function idsWaiting(kind: Kind, waiting: Waiting): Promise<number[]> {
  const { after = 0, upTo = 0 } = waiting[kind] ?? {};
  // Admin tokens are skipped, because they have the access of the admin who owns them.
  const hasKinds = kind === 'token' && hasAdminTokens();
  const ofContent = hasKinds
    ? { $or: [{ kind: { $null: true } }, { kind: { $ne: 'admin' } }] }
    : {};
  const rows: Array<{ id: number }> = await host()
    .db.query(MODELS[kind])
    .findMany({
      select: ['id'],
      where: { id: { $gt: after, $lte: upTo }, ...ofContent },
      orderBy: 'id',
    });
  return rows.map(({ id }) => id);
}

export async function isUnattached(kind: Kind, id: number): Promise<boolean> {
  if (kind === 'webhook') return (await storedWebhooks({ id }))[0]?.tenancyBinding === null;
  const { organizations, platformWide } = await loadMemberships({ kind, id });
  return organizations.length === 0 && !platformWide;
}

/** Both values are documentIds. */
interface Target {
  organization: string;
  userGroup: string;
}

/** A token that can read users becomes a manager, so that it still gets their email addresses. */
async function roleOfToken(id: number): Promise<Role> {
  const readsUsers = [
    { type: 'full-access' },
    { type: 'custom', permissions: { action: `${USER}.find` } },
  ];
  const token = await host()
    .db.query(API_TOKEN)
    .findOne({ select: ['id'], where: { id, $or: readsUsers } });
  return token ? 'manager' : 'member';
}

async function add(kind: Kind, id: number, target: Target, role: Role): Promise<unknown> {
  const { organization, userGroup } = target;
  if (kind === 'webhook') return getService('webhook').bind({ webhook: id, organization });
  if (kind === 'token')
    return getService('token').bind({ token: id, userGroup, role: await roleOfToken(id) });
  return getService('member').add({ userGroup, role, adminUser: id });
}

/** Adds those that are in no organization, if there is a target, and returns their number. */
async function addUnattached(
  kind: Kind,
  ids: number[],
  target: Target | undefined,
  role: Role
): Promise<number> {
  if (kind === 'user') return atomically(() => addUsers(ids, target, role));
  let added = 0;
  for (const id of ids) {
    if (!(await isUnattached(kind, id))) continue;
    if (target) await add(kind, id, target, role);
    added += 1;
  }
  return added;
}

async function addUsers(ids: number[], target: Target | undefined, role: Role): Promise<number> {
  const group = target && (await lockGroup(target.userGroup));
  const { table, sourceColumn } = linkOf(GROUP, 'organization');
  const attached = await membershipsOf('user', (query) =>
    query.whereIn('a.id', ids).whereIn('g.id', from(table).select(sourceColumn))
  );
  // An account may have been deleted since its id was read.
  const existing = from(tableOf(USER)).whereIn('id', difference(ids, map(attached, 'id')));
  const accounts = await run<number[]>(existing.orderBy('id').pluck('id'));
  if (group) await joinAll(group, 'user', accounts, { role });
  return accounts.length;
}

interface Adding {
  target?: Target;
  waiting: Waiting;
  /** The account that this run has made an owner, if it was in no group before. */
  newOwner?: { kind: Kind; id: number };
  onProgress: Report;
}

/**
 * Adds the waiting accounts as members, or binds the tokens or webhooks. Returns their number.
 * Without a target (in a dry run), it only counts them.
 */
export async function addAll(
  kind: Kind,
  { target, waiting, newOwner, onProgress }: Adding,
  role: Role = 'member'
): Promise<number> {
  const ids = await idsWaiting(kind, waiting);
  let [added, done] = [0, 0];
  // Only users are many enough to be added in batches.
  for (const batch of batches(ids, kind === 'user' ? 500 : 1)) {
    const others = batch.filter((id) => newOwner?.kind !== kind || newOwner.id !== id);
    added += batch.length - others.length + (await addUnattached(kind, others, target, role));
    Object.assign(waiting[kind] ?? {}, { after: batch.at(-1) });
    if (target) await writeStored('setup', waiting);
    onProgress({ task: MODELS[kind], done: (done += batch.length), total: ids.length });
  }
  return added;
}
