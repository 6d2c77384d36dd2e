import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { write } from '../api';
import { useOrganization } from '../organization/context';
import { FieldRow, TextField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Note } from '../parts/layout';
import type { Group } from '../tree/tree-model';
import type { AccountKind, Assignment, SentInvitation } from '../types';
import { AssignmentChoice, GroupChoice, KindChoice } from './choices';

interface Props {
  initial: Group;
  onCreated(link: SentInvitation): void;
  onClose(): void;
}

export function JoinLink({ initial, onCreated, onClose }: Props): ReactElement {
  const text = useText();
  const { path } = useOrganization();
  const [group, setGroup] = useState(initial);
  const [role, setRole] = useState<Assignment>({ role: 'member' });
  const [kind, setKind] = useState<AccountKind>('adminUser');
  const [uses, setUses] = useState('10');
  const [days, setDays] = useState('7');
  const link = {
    userGroup: group.documentId,
    ...role,
    kind,
    maxUses: Number(uses),
    expiresInDays: Number(days),
  };
  return (
    <FormModal
      title={text('links.create')}
      submitLabel={text('screens.create')}
      onSubmit={() =>
        write<SentInvitation>('POST', `${path}/join-links`, link).then(onCreated).then(onClose)
      }
      onClose={onClose}
    >
      <Note>{text('links.note')}</Note>
      <FieldRow>
        <TextField
          required
          type="number"
          name="maxUses"
          label={text('links.maxUses')}
          value={uses}
          onChange={setUses}
        />
        <TextField
          required
          type="number"
          name="expiresInDays"
          label={text('links.days')}
          value={days}
          onChange={setDays}
        />
      </FieldRow>
      <GroupChoice value={group} onChange={setGroup} />
      <FieldRow>
        <AssignmentChoice value={role} upTo="manager" onChange={setRole} />
        <KindChoice value={kind} onChange={setKind} />
      </FieldRow>
    </FormModal>
  );
}
