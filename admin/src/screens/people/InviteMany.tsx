import { Button, Flex, Typography } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { send, urlOf } from '../api';
import { useOrganization } from '../organization/context';
import { CodeField, FieldRow } from '../parts/fields';
import { FileButton, formWith } from '../parts/files';
import { FormModal } from '../parts/FormModal';
import { Note } from '../parts/layout';
import type { Group } from '../tree/tree-model';
import type { AccountKind, Assignment, Preview } from '../types';
import { AssignmentChoice, GroupChoice, KindChoice } from './choices';
import { type Corrections, InviteReview } from './InviteReview';

export function InviteMany(props: { initial: Group; onClose(): void }): ReactElement {
  const text = useText();
  const { path } = useOrganization();
  const [pasted, setPasted] = useState('');
  const [file, setFile] = useState<File>();
  const [group, setGroup] = useState(props.initial);
  const [role, setRole] = useState<Assignment>({ role: 'member' });
  const [kind, setKind] = useState<AccountKind>('adminUser');
  const [preview, setPreview] = useState<Preview>();

  const [corrections, setCorrections] = useState<Corrections>({});

  async function read(chosen: Corrections): Promise<void> {
    const options = { userGroup: group.documentId, ...role, kind, ...chosen };
    const data = await send<Preview>(
      'POST',
      urlOf(`${path}/invitations/preview`, options),
      formWith(file ?? new Blob([pasted]))
    );
    setCorrections(chosen);
    setPreview(data);
  }

  if (preview) {
    const back = (): void => setPreview(undefined);
    return (
      <InviteReview
        preview={preview}
        onReread={(more) => read({ ...corrections, ...more })}
        onBack={back}
        onClose={props.onClose}
      />
    );
  }
  return (
    <FormModal
      unsaved={pasted.trim() !== ''}
      title={text('many.title')}
      submitLabel={text('many.preview')}
      disabled={!file && !pasted.trim()}
      onSubmit={() => read({})}
      onClose={props.onClose}
    >
      {!file && (
        <CodeField
          label={text('many.paste')}
          hint={text('many.pasteHint')}
          value={pasted}
          onChange={setPasted}
        />
      )}
      <Flex gap={3} wrap="wrap">
        <FileButton accept=".csv,.tsv,.txt,.xlsx,.ods,text/csv" onFile={setFile}>
          {text('many.upload')}
        </FileButton>
        {file ? (
          <>
            <Typography>{file.name}</Typography>
            <Button type="button" variant="ghost" onClick={() => setFile(undefined)}>
              {text('screens.clear')}
            </Button>
          </>
        ) : (
          <Note>{text('many.uploadHint')}</Note>
        )}
      </Flex>
      <Typography fontWeight="bold">{text('many.defaults')}</Typography>
      <GroupChoice value={group} onChange={setGroup} />
      <FieldRow>
        <AssignmentChoice value={role} upTo={group.role} onChange={setRole} />
        <KindChoice value={kind} onChange={setKind} />
      </FieldRow>
    </FormModal>
  );
}
