import { IconButton, Typography } from '@strapi/design-system';
import { Trash } from '@strapi/icons';
import { type ReactElement, useState } from 'react';
import { useNavigate } from 'react-router-dom';

import { includes } from '../../../../server/src/common/roles';
import { useText } from '../../use-text';
import { send, urlOf, useAttempt, write } from '../api';
import { useGroupLabel, useOrganization, useRoleLabel } from '../organization/context';
import { Confirm } from '../parts/Confirm';
import { Warning } from '../parts/states';
import { ORGANIZATIONS_PAGE } from '../paths';
import type { Group } from '../tree/tree-model';
import type { Assignment, ChangeEffect, MemberRow } from '../types';
import { AssignmentChoice } from './choices';

interface Props {
  member: Pick<MemberRow, 'kind' | 'id'>;
  /** The member's email address or name. */
  label: string;
  /** Undefined stands for the whole organization. */
  group?: Group;
}

function Effect({ effect }: { effect: ChangeEffect }): ReactElement {
  const text = useText();
  const labelOf = useGroupLabel();
  const roleLabel = useRoleLabel();
  const { isCaller, isStaff, remaining, hasOtherGroups, invitations } = effect;
  const places = [
    ...remaining.map(({ userGroup, ...role }) =>
      text('people.place', { group: labelOf(userGroup), role: roleLabel(role) })
    ),
    ...(hasOtherGroups ? [text('effect.otherGroups')] : []),
    ...(isStaff ? [text('effect.staff')] : []),
  ];
  return (
    <>
      <Typography tag="p">
        {text(places.length > 0 ? 'effect.keeps' : 'effect.keepsNothing')}
      </Typography>
      {places.length > 0 && (
        <ul style={{ listStyle: 'disc inside' }}>
          {places.map((place, index) => (
            <Typography key={index} tag="li" fontWeight="bold">
              {place}
            </Typography>
          ))}
        </ul>
      )}
      {isCaller && !isStaff && <Warning>{text('effect.self')}</Warning>}
      {invitations > 0 && <Warning>{text('effect.invitations', { count: invitations })}</Warning>}
    </>
  );
}

/** Gives a function that reads what a new role would do, or without one a removal. */
function useEffectOf({
  member: { kind, id },
  group,
}: Props): (role?: Assignment) => Promise<ChangeEffect> {
  const route = `${useOrganization().path}/members/${kind}/${id}/effect`;
  return (role) => send('GET', urlOf(route, { userGroup: group?.documentId, ...role }));
}

const useMembershipPath = ({ member: { kind, id }, group }: Props): string =>
  `${useOrganization().path}${group ? `/groups/${group.documentId}` : ''}/members/${kind}/${id}`;

export function RemoveMember(props: Props): ReactElement {
  const { label: email, group } = props;
  const text = useText();
  const attempt = useAttempt();
  const navigate = useNavigate();
  const [membership, effectOf] = [useMembershipPath(props), useEffectOf(props)];
  const [effect, setEffect] = useState<ChangeEffect>();
  const title = text(group ? 'members.remove' : 'people.remove', { email });

  async function remove({ isCaller, isStaff, remaining }: ChangeEffect): Promise<void> {
    if (!isCaller || isStaff || remaining.length > 0) return write('DELETE', membership);
    // Not `write`, which would read the organization that the caller has just left.
    await send('DELETE', urlOf(membership));
    navigate(ORGANIZATIONS_PAGE, { replace: true });
  }

  return (
    <>
      <IconButton
        variant="ghost"
        label={title}
        onClick={() => attempt(() => effectOf().then(setEffect))}
      >
        <Trash />
      </IconButton>
      {effect && (
        <Confirm
          title={title}
          consequence={
            <>
              <Typography tag="p">
                {group
                  ? text('members.removeNote', { group: group.label })
                  : text('people.removeNote')}
              </Typography>
              <Effect effect={effect} />
            </>
          }
          onConfirm={() => remove(effect)}
          onClose={() => setEffect(undefined)}
        />
      )}
    </>
  );
}

/** Saves a new role at once, unless it demotes the caller or ends invitations. */
export function MemberRole(props: Props & { member: Assignment; group: Group }): ReactElement {
  const { member, label: email, group } = props;
  const text = useText();
  const attempt = useAttempt();
  const [membership, effectOf] = [useMembershipPath(props), useEffectOf(props)];
  const roleLabel = useRoleLabel();
  const [asking, setAsking] = useState<{ role: Assignment; effect: ChangeEffect }>();
  const save = ({ role, customRole }: Assignment): Promise<unknown> =>
    write('PUT', membership, { role, customRole: customRole ?? null });

  async function change(role: Assignment): Promise<void> {
    const effect = includes(role, member) ? undefined : await effectOf(role);
    if (effect && (effect.isCaller || effect.invitations > 0)) setAsking({ role, effect });
    else await attempt(() => save(role), text('screens.saved'));
  }

  return (
    <>
      <AssignmentChoice
        label={text('members.roleOf', { email })}
        value={member}
        upTo={group.role}
        onChange={(role) => attempt(() => change(role))}
      />
      {asking && (
        <Confirm
          title={text('members.demote', { email, role: roleLabel(asking.role) })}
          consequence={<Effect effect={asking.effect} />}
          onConfirm={() => save(asking.role)}
          onClose={() => setAsking(undefined)}
        />
      )}
    </>
  );
}
