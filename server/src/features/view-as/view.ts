import type { View } from '../../common/caller';
import { ACCOUNT_KINDS } from '../../common/uids';
import { type Access, onlyOrganization } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import type { Scope } from '../../core/context/caller';
import { computeAccess } from '../../core/context/compute-access';
import { assertOpen } from '../../core/policy/authorize';
import { refusal } from '../../strapi/host/errors';
import { host } from '../../strapi/host/host';
import { recordViewAs } from '../activity/view-as';

export interface OpenView {
  view: View;
  /** The member's account. An admin's comes with its roles. */
  account: { documentId: string; email: string };
}

const accessOf = ({ kind, id }: View, tenantId: string): Promise<Access> =>
  computeAccess({ caller: { kind, id }, tenantId, accountsOpen: false });

/** Checks a view and records it. In `asked`, the organization may also be a slug. */
export async function openView(asked: View): Promise<OpenView> {
  const access = await accessOf(asked, asked.organization);
  if (access.refusal === 'ORGANIZATION_INACTIVE') assertOpen('inactive', access.movedTo);
  const organization = onlyOrganization(access);
  if (!organization)
    throw refusal('NOT_FOUND', 'This account is not a member of the organization to view.');
  if (access.platform)
    throw refusal('INVALID_INPUT', 'This account is staff, and sees everything. Choose a member.');

  const { kind, id } = asked;
  const account = await bypass('service bookkeeping', () =>
    host()
      .db.query(ACCOUNT_KINDS[kind].uid)
      .findOne({ where: { id }, populate: kind === 'adminUser' ? ['roles'] : [] })
  );
  await recordViewAs(organization.documentId, account);
  return { view: { kind, id, organization: organization.documentId }, account };
}

const OUTSIDE: Access = {
  platform: false,
  everything: false,
  grants: new Map(),
  refusal: 'NOT_A_MEMBER',
};

async function viewedAccess(view: View, { caller, tenantId }: Scope): Promise<Access> {
  // A route may select another organization, or none. The member's others stay closed all the same.
  const access = await accessOf(view, tenantId ?? view.organization);
  if (access.platform || onlyOrganization(access)?.documentId !== view.organization) return OUTSIDE;
  // The admin panel shows private fields, so it gets no visitor's view of public types.
  return caller.kind === 'adminUser' ? { ...access, named: undefined } : access;
}

export function accessInView(scope: Scope): Promise<Access> | undefined {
  const view = 'viewAs' in scope.caller ? scope.caller.viewAs : undefined;
  return view && viewedAccess(view, scope);
}
