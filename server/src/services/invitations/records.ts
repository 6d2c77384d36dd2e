import { createHash, randomBytes } from 'node:crypto';

import { setting } from '../../config';
import { recordsOf } from '../../isolation/directory/records';
import type { Role } from '../../rules/roles';
import { type AccountKind, INVITATION } from '../../rules/uids';
import type { Access } from '../../strapi/app/credentials';
import type { Invitation, Place } from '../../types';

const DEFAULT_DAYS = 7;
const DAY_MS = 24 * 60 * 60 * 1000;

export interface Sender {
  /** `kind:documentId` of an account or API token. Null for the app's own code. */
  sender: string | null;
  /** Null where no route let the sender through, and in the records of version 0.1.0. */
  senderAccess: Access | null;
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
}

export type NewInvitation = Pick<
  InvitationRecord,
  'email' | 'organization' | 'userGroup' | 'kind' | 'role' | keyof Sender
>;

/** A token has 256 random bits, so a fast hash without a salt is enough. */
export const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex');

const records = recordsOf(INVITATION);

export const findRecords = (where: object): Promise<InvitationRecord[]> =>
  records((query) => query.findMany({ where, orderBy: 'id' }));

export const deleteRecord = ({ id }: InvitationRecord): Promise<unknown> =>
  records((query) => query.delete({ where: { id } }));

export const countPending = (organization: string): Promise<number> =>
  records((query) => query.count({ where: { organization, expiresAt: { $gt: new Date() } } }));

/** Stores an invitation, in place of `existing` if there is one, with a new token and expiry. */
export async function issueRecord(
  values: NewInvitation,
  existing?: InvitationRecord
): Promise<{ record: InvitationRecord; token: string }> {
  const token = randomBytes(32).toString('base64url');
  const expiresAt = new Date(
    Date.now() + (setting('invitations')?.expiresInDays ?? DEFAULT_DAYS) * DAY_MS
  );
  const { email, organization, userGroup, kind, role, sender, senderAccess } = values;
  const data = {
    email,
    organization,
    userGroup,
    kind,
    role,
    sender,
    senderAccess,
    tokenHash: hashOf(token),
    expiresAt,
  };
  const record: InvitationRecord = await records((query) =>
    existing ? query.update({ where: { id: existing.id }, data }) : query.create({ data })
  );
  return { record, token };
}

export const isExpired = ({ expiresAt }: InvitationRecord): boolean =>
  new Date(expiresAt).getTime() <= Date.now();

export function asInvitation(record: InvitationRecord, place: Place): Invitation {
  const { documentId, email, kind, role, expiresAt, createdAt } = record;
  return {
    documentId,
    email,
    kind,
    role,
    ...place,
    expiresAt,
    expired: isExpired(record),
    createdAt,
  };
}
