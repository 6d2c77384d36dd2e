import { loadHoldings } from '../../isolation/caller/holdings';
import type { Role } from '../../rules/roles';
import { ADMIN_USER, API_TOKEN, USER } from '../../rules/uids';
import { isPlatformAdmin } from '../../strapi/app/admin-roles';
import { hasAdminTokens } from '../../strapi/app/credentials';
import { host } from '../../strapi/app/host';
import { from, run, tableOf } from '../../strapi/database/sql';
import { readStored, writeStored } from '../../strapi/database/store';
import { getService } from '../get-service';
import type { Report } from '../long-work';

const MODELS = { adminUser: ADMIN_USER, user: USER, token: API_TOKEN };

type Kind = keyof typeof MODELS;

/** By kind, the ids that existed when setup created the organization, and that it has yet to deal with. */
type Waiting = Partial<Record<Kind, { after: number; upTo: number }>>;

export const readWaiting = async (): Promise<Waiting> => (await readStored<Waiting>('setup')) ?? {};

/** Whoever comes later may be another tenant's, or may have been removed on purpose. */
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
  // An admin token acts as its owner.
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

async function reachesNothing(kind: Kind, id: number): Promise<boolean> {
  const { organizations, platformWide } = await loadHoldings({ kind, id });
  if (organizations.length > 0 || platformWide) return false;
  return kind !== 'adminUser' || !(await isPlatformAdmin(id));
}

const seat = (kind: Kind, id: number, userGroup: string, role: Role): Promise<unknown> =>
  kind === 'token'
    ? getService('token').bind({ token: id, userGroup, role })
    : getService('member').add({
        userGroup,
        role,
        ...(kind === 'user' ? { user: id } : { adminUser: id }),
      });

/** Gives how many it has seated. Without a group it only counts them. */
export async function seatAll(
  kind: Kind,
  role: Role,
  { userGroup, waiting, onProgress }: { userGroup?: string; waiting: Waiting; onProgress: Report }
): Promise<number> {
  const ids = await idsWaiting(kind, waiting);
  let seated = 0;
  for (const [index, id] of ids.entries()) {
    if (await reachesNothing(kind, id)) {
      if (userGroup) await seat(kind, id, userGroup, role);
      seated += 1;
    }
    Object.assign(waiting[kind] ?? {}, { after: id });
    if (userGroup) await writeStored('setup', waiting);
    onProgress({ task: MODELS[kind], done: index + 1, total: ids.length });
  }
  return seated;
}
