import { randomBytes } from 'node:crypto';

import { assignmentOf, type Role } from '../../common/roles';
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
  /**
   * The permissions that the sender's route required. Null if the sender did not come through a
   * route, and in records from version 0.1.0.
   */
  senderAccess: RequestPermissions | null;
}

export interface InvitationRecord extends Sender {
  id: number;
  documentId: string;
  email: string;
  organization: string;
  userGroup: string;
  kind: AccountKind;
  role: Role;
  customRole?: string | null;
  expiresAt: string;
  createdAt: string;
  /** When it was last sent. */
  updatedAt: string;
  /**
   * Null unless the invitation is a join link. In records from version 0.1.0, `uses` is null too.
   */
  maxUses: number | null;
  uses: number | null;
  tokenHash: string;
  signUpHash: string | null;
}

export type NewInvitation = Pick<
  InvitationRecord,
  'email' | 'organization' | 'userGroup' | 'kind' | 'role' | 'customRole' | keyof Sender
> & { maxUses?: number | null; expiresInDays?: number };

export interface Tokens {
  token: string;
  /** Works like `token`, and can also create an admin account for the invited email address. */
  signUpToken?: string;
}

/** A token has 208 random bits, so a fast hash without a salt is enough. */
export const hashOf = sha256;

/** A token ends in this mark, which names its organization even after the invitation is gone. */
export const markOf = (organization: string): string => sha256(organization).slice(0, 8);

export const newToken = (organization: string): string =>
  randomBytes(26).toString('base64url') + markOf(organization);

const records = recordsOf(INVITATION);

export const findRecords = (where: object, params?: object): Promise<InvitationRecord[]> =>
  records((query) => query.findMany({ where, orderBy: 'id', ...params }));

export const countRecords = (where: object): Promise<number> =>
  records((query) => query.count({ where }));

export const deleteRecord = ({ id }: InvitationRecord): Promise<unknown> =>
  records((query) => query.delete({ where: { id } }));

/** Compares the email address again in JavaScript, because MySQL ignores accents. */
export const recordsFor = async (email: string, where: object): Promise<InvitationRecord[]> =>
  email ? (await findRecords({ ...where, email })).filter((record) => record.email === email) : [];

export const recordWith = async (token: string): Promise<InvitationRecord | undefined> =>
  (await findRecords({ $or: [{ tokenHash: hashOf(token) }, { signUpHash: hashOf(token) }] }))[0];

/** Counts one use of an invitation, and deletes the invitation if that was its last. */
export async function useRecord(record: InvitationRecord): Promise<InvitationRecord> {
  const uses = (record.uses ?? 0) + 1;
  if (uses >= (record.maxUses ?? 1)) await deleteRecord(record);
  // Plain SQL leaves `updatedAt` unchanged, which must remain the time of the last sending.
  else await run(from(tableOf(INVITATION)).where({ id: record.id }).update({ uses }));
  return { ...record, uses };
}

export const countPending = (organization: string): Promise<number> =>
  countRecords({ organization, expiresAt: { $gt: new Date() } });

/**
 * Stores an invitation, in place of `existing` if there is one, with new tokens and a new expiry.
 */
export async function issueRecord(
  values: NewInvitation,
  { token, signUpToken }: Tokens,
  existing?: InvitationRecord
): Promise<InvitationRecord> {
  // Resending a join link that has not expired keeps the expiry that its creator chose.
  const keepsExpiry = existing?.maxUses && !isExpired(existing);
  const days = values.expiresInDays ?? setting('invitations')?.expiresInDays ?? DEFAULT_DAYS;
  const { email, organization, userGroup, kind, role, sender, senderAccess } = values;
  const data = {
    email,
    organization,
    userGroup,
    kind,
    role,
    customRole: values.customRole ?? null,
    sender,
    senderAccess,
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

/** `reason` is why an invitation that has not expired cannot be used, if there is one. */
export function asInvitation(
  record: InvitationRecord,
  place: Place,
  reason?: Invitation['reason']
): Invitation {
  const { documentId, email, kind, expiresAt, createdAt } = record;
  const expired = isExpired(record);
  return {
    documentId,
    email,
    maxUses: record.maxUses,
    uses: record.uses ?? 0,
    kind,
    ...assignmentOf(record),
    ...place,
    expiresAt,
    expired,
    status: expired ? 'expired' : reason ? 'invalid' : 'pending',
    ...(reason && { reason }),
    createdAt,
  };
}
