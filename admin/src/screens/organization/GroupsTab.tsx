import { Grid } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { GroupMembers } from '../people/GroupMembers';
import { TreePanel } from '../tree/TreePanel';
import { useOrganization } from './context';

export function GroupsTab(): ReactElement {
  const { tree } = useOrganization();
  const [chosen, setChosen] = useState<string | undefined>(tree.roots[0]?.documentId);
  const selected = chosen === undefined ? undefined : tree.groups.get(chosen);
  return (
    <Grid.Root gap={6}>
      <Grid.Item xs={12} m={4} direction="column" alignItems="stretch">
        <TreePanel selected={selected} onSelect={setChosen} />
      </Grid.Item>
      <Grid.Item xs={12} m={8} direction="column" alignItems="stretch">
        {selected && <GroupMembers key={selected.documentId} group={selected} />}
      </Grid.Item>
    </Grid.Root>
  );
}
