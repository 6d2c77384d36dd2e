import { randomBytes } from 'node:crypto';

import type { Role } from '../../common/roles';
import { sha256 } from '../../common/sha256';
import { type AccountKind, INVITATION } from '../../common/uids';
import { setting } from '../../config';
import type { RequestPermissions } from '../../strapi/app/credentials';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { Invitation, Place } from '../../types';
import { recordsOf } from '../organizations/records';

const DEFAULT_DAYS = 7;
const DAY_MS = 24 * 60 * 60 * 1000;

export interface Sender {
  /** `kind:documentId` of an account or API token. Null for the app's own code. */
  sender: string | null;
  /** Null where no route let the sender through, and in the records of version 0.1.0. */
  senderPermissions: RequestPermissions | null;
}

export interface InvitationRecord extends Sender {
  id: number;
  documentId: string;
  email: string;
  organization: string;
  userGroup: string;
  kind: AccountKind;
  role: Role;
  expiresAt: string;
  createdAt: string;
  /** When it was last sent. */
  updatedAt: string;
  /** Null unless it is a join link, and both are null in the records of version 0.1.0. */
  maxUses: number | null;
  uses: number | null;
  tokenHash: string;
  signUpHash: string | null;
}

export type NewInvitation = Pick<
  InvitationRecord,
  'email' | 'organization' | 'userGroup' | 'kind' | 'role' | keyof Sender
> & { maxUses?: number | null; expiresInDays?: number };

export interface Tokens {
  token: string;
  /** Accepts the invitation too, and can create an admin account for its address. */
  signUpToken?: string;
}

/** A token has 256 random bits, so a fast hash without a salt is enough. */
export const hashOf = sha256;

export const newToken = (): string => randomBytes(32).toString('base64url');

const records = recordsOf(INVITATION);

export const findRecords = (where: object): Promise<InvitationRecord[]> =>
  records((query) => query.findMany({ where, orderBy: 'id' }));

export const deleteRecord = ({ id }: InvitationRecord): Promise<unknown> =>
  records((query) => query.delete({ where: { id } }));

/** Compared here as well, since MySQL would take an accented address for the plain one. */
export const recordsFor = async (email: string, where: object): Promise<InvitationRecord[]> =>
  email ? (await findRecords({ ...where, email })).filter((record) => record.email === email) : [];

export const recordWith = async (token: string): Promise<InvitationRecord | undefined> =>
  (await findRecords({ $or: [{ tokenHash: hashOf(token) }, { signUpHash: hashOf(token) }] }))[0];

/** Deletes it with its last use. */
export async function useRecord(record: InvitationRecord): Promise<InvitationRecord> {
  const uses = (record.uses ?? 0) + 1;
  if (uses >= (record.maxUses ?? 1)) await deleteRecord(record);
  // By SQL, which leaves `updatedAt` as it is.
  else await run(from(tableOf(INVITATION)).where({ id: record.id }).update({ uses }));
  return { ...record, uses };
}

export const countPending = (organization: string): Promise<number> =>
  records((query) => query.count({ where: { organization, expiresAt: { $gt: new Date() } } }));

/** Stores an invitation, in place of `existing` if there is one, with new tokens and a new expiry. */
export async function issueRecord(
  values: NewInvitation,
  { token, signUpToken }: Tokens,
  existing?: InvitationRecord
): Promise<InvitationRecord> {
  // Whoever made a join link chose its end.
  const keepsExpiry = existing?.maxUses && !isExpired(existing);
  const days = values.expiresInDays ?? setting('invitations')?.expiresInDays ?? DEFAULT_DAYS;
  const { email, organization, userGroup, kind, role, sender, senderPermissions } = values;
  const data = {
    email,
    organization,
    userGroup,
    kind,
    role,
    sender,
    senderPermissions,
    tokenHash: hashOf(token),
    signUpHash: signUpToken ? hashOf(signUpToken) : null,
    expiresAt: keepsExpiry ? existing.expiresAt : new Date(Date.now() + days * DAY_MS),
    maxUses: values.maxUses ?? null,
  };
  return records((query) =>
    existing ? query.update({ where: { id: existing.id }, data }) : query.create({ data })
  );
}

export const isExpired = ({ expiresAt }: InvitationRecord): boolean =>
  new Date(expiresAt).getTime() <= Date.now();

export function asInvitation(record: InvitationRecord, place: Place): Invitation {
  const { documentId, email, kind, role, expiresAt, createdAt } = record;
  return {
    documentId,
    email,
    maxUses: record.maxUses,
    uses: record.uses ?? 0,
    kind,
    role,
    ...place,
    expiresAt,
    expired: isExpired(record),
    createdAt,
  };
}
