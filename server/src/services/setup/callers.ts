import { loadHoldings } from '../../isolation/caller/holdings';
import type { Role } from '../../rules/roles';
import { ADMIN_USER, API_TOKEN, USER } from '../../rules/uids';
import { host, schemaOf } from '../../strapi/app/host';
import { isPlatformAdmin } from '../../strapi/app/request';
import { readStored, writeStored } from '../../strapi/database/store';
import { getService } from '../get-service';
import type { Report } from '../long-work';

const MODELS = { adminUser: ADMIN_USER, user: USER, token: API_TOKEN };

type Kind = keyof typeof MODELS;

/** Those that an earlier run has dealt with are left alone, so that it undoes no removal. */
async function newSinceLastRun(kind: Kind): Promise<number[]> {
  const after = (await readStored<number>(`setup_${kind}`)) ?? 0;
  // An admin token acts as its owner.
  const hasKinds = kind === 'token' && schemaOf(API_TOKEN)?.attributes.kind !== undefined;
  const ofContent = hasKinds
    ? { $or: [{ kind: { $null: true } }, { kind: { $ne: 'admin' } }] }
    : {};
  const rows: Array<{ id: number }> = await host()
    .db.query(MODELS[kind])
    .findMany({ select: ['id'], where: { id: { $gt: after }, ...ofContent }, orderBy: 'id' });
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
  userGroup: string | undefined,
  report: Report
): Promise<number> {
  const ids = await newSinceLastRun(kind);
  let seated = 0;
  for (const [index, id] of ids.entries()) {
    if (await reachesNothing(kind, id)) {
      if (userGroup) await seat(kind, id, userGroup, role);
      seated += 1;
    }
    if (userGroup) await writeStored(`setup_${kind}`, id);
    report({ task: MODELS[kind], done: index + 1, total: ids.length });
  }
  return seated;
}
