import type { AccountKind } from './uids';

/** A member whom someone views as, and the documentId of the organization that the view shows. */
export interface View {
  kind: AccountKind;
  id: number;
  organization: string;
}

export type Caller =
  | { kind: 'system' }
  | { kind: 'visitor' }
  | { kind: 'user' | 'adminUser' | 'token'; id: number; viewAs?: View }
  | { kind: 'userGroup' | 'organization'; documentId: string };

export const isAccount = (caller: Caller, kind: AccountKind, id: number | undefined): boolean =>
  caller.kind === kind && caller.id === id;

export type Intent = 'read' | 'write';
