import { batches, isRecord } from '../../common/collections';
import type { Subject } from '../../common/event-subject';
import { isDocumentId } from '../../common/ids';
import type { Owner } from '../../common/owner';
import { type AccountKind, accountKindOf, GROUP, ORGANIZATION, USER } from '../../common/uids';
import { setting } from '../../config';
import { type Access, roleOver } from '../../core/context/access';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { versionsOf } from '../../core/ownership/versions';
import { isGoverned } from '../../core/plan/models';
import { scopedType } from '../../core/plan/registry';
import { covers } from '../../core/policy/clauses';
import { isWithinLimits } from '../../core/policy/limits';
import { readOnlyRows } from '../../core/policy/rule';
import { strapiUtils } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import { membershipsOf } from '../members/members';
import { ownerInEvent } from '../sites/content-events';

// A payload is checked by documentId, because publishing may have replaced its rows since the
// event.

type Row = Record<string, unknown>;

export const isShared = (uid: string): boolean =>
  uid === USER ? !setting('users') : !isGoverned(uid);

/**
 * Whether a caller with this access can read this version of an entry, a group or an organization.
 */
function reads(access: Access, uid: string, owner: Owner, { publishedAt, locale }: Row): boolean {
  const type = scopedType(uid);
  const isAllowed =
    !type ||
    isWithinLimits(type, access, owner, 'read', typeof locale === 'string' ? locale : null);
  if (isAllowed && roleOver(access, owner, uid === ORGANIZATION ? 'organization' : type?.level))
    return true;
  const shared = type ? readOnlyRows(type, access) : [];
  return shared.some((clause) => covers(clause, { ...owner, publishedAt, locale }));
}

/** Returns the documentIds of the accounts that belong to one of the organizations. */
async function membersAmong(
  kind: AccountKind,
  documentIds: string[],
  organizations: number[]
): Promise<Set<unknown>> {
  const members = new Set<string>();
  for (const organization of organizations) {
    for (const batch of batches(documentIds)) {
      const found = await membershipsOf(kind, (query) =>
        query.whereIn('a.document_id', batch).whereIn('g.id', groupIdsIn(organization))
      );
      for (const { documentId } of found) members.add(documentId);
    }
  }
  return members;
}

/**
 * Returns the rows that can be read with this access. For an unbound webhook, `access` is
 * undefined.
 */
async function readableRows(access: Access | undefined, uid: string, rows: Row[]): Promise<Row[]> {
  if (isShared(uid)) return rows;
  if (!access || access.grants.size === 0) return [];
  const documentIds = rows.map(({ documentId }) => documentId).filter(isDocumentId);
  const kind = accountKindOf(uid);
  if (kind) {
    const members = await membersAmong(kind, documentIds, [...access.grants.keys()]);
    return rows.filter(({ documentId }) => members.has(documentId));
  }
  if (!scopedType(uid) && uid !== GROUP && uid !== ORGANIZATION) return [];
  const versions = await versionsOf(uid, documentIds);
  const owners = new Map<unknown, Owner>(versions.map((version) => [version.documentId, version]));
  return rows.filter((row) => {
    const owner = owners.get(row.documentId);
    return owner && reads(access, uid, owner, row);
  });
}

/**
 * Copies an entry with only those related entries and accounts that `keep` returns. Files stay,
 * because whoever reads an entry may read them.
 */
export async function withRelations(
  uid: string,
  entry: Row,
  keep: (target: string, rows: Row[]) => Row[] | Promise<Row[]>
): Promise<unknown> {
  const getModel = (model: string): never => host().getModel(model as never) as never;
  return strapiUtils().traverseEntity(
    async ({ key, value, attribute }, { set }) => {
      if (attribute?.type !== 'relation' || !value) return;
      const rows = ([value].flat() as unknown[]).filter(isRecord);
      const targetOf = (row: Row): string =>
        String('target' in attribute ? attribute.target : row.__type);
      const kept = new Set<Row>();
      for (const target of new Set(rows.map(targetOf))) {
        const ofTarget = rows.filter((row) => targetOf(row) === target);
        for (const row of await keep(target, ofTarget)) kept.add(row);
      }
      const left = rows.filter((row) => kept.has(row));
      set(key, (Array.isArray(value) ? left : (left[0] ?? null)) as never);
    },
    { schema: getModel(uid), getModel },
    entry as never
  );
}

/**
 * The payload, with only those relations of its entry that this access can read. Strapi populates
 * them with the writer's access.
 */
export async function withEntry(payload: Row, subject: Subject, access?: Access): Promise<Row> {
  const { uid, key, row } = subject;
  if (!payload[key]) return payload;
  const entry = await withRelations(uid, row, (target, rows) => readableRows(access, target, rows));
  return { ...payload, [key]: entry };
}

/** Whether this access can read the entry that an event is about. */
export async function readsEventEntry(
  access: Access,
  payload: Row,
  { uid, row }: Subject
): Promise<boolean> {
  if (!scopedType(uid)) return (await readableRows(access, uid, [row])).length > 0;
  const owner = ownerInEvent(payload);
  return owner !== undefined && reads(access, uid, owner, row);
}
