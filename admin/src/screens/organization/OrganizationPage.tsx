import { Box, Flex, Link, Tabs, Typography } from '@strapi/design-system';
import { ArrowLeft } from '@strapi/icons';
import { type ComponentType, type ReactElement, useMemo, useState } from 'react';
import { Link as RouterLink, useParams, useSearchParams } from 'react-router-dom';

import type { TextKey } from '../../translations';
import { useText } from '../../use-text';
import { ActivityTab } from '../activity/ActivityTab';
import { useRead, useViewer } from '../api';
import { RolesTab } from '../custom-roles/RolesTab';
import { Screen } from '../parts/layout';
import { Loaded } from '../parts/states';
import { OrganizationTags } from '../parts/Tag';
import { useUnsaved } from '../parts/unsaved';
import { ORGANIZATIONS_PAGE } from '../paths';
import { InvitationsTab } from '../people/InvitationsTab';
import { InviteMany } from '../people/InviteMany';
import { PeopleTab } from '../people/PeopleTab';
import { useCan } from '../permissions';
import { atLeast } from '../roles';
import { buildTree } from '../tree/tree-model';
import type { CustomRole, GroupNode, OrganizationDetails, Role } from '../types';
import { WebhooksTab } from '../webhooks/WebhooksTab';
import { type Drafts, OrganizationProvider, useOrganization } from './context';
import { DomainsTab } from './DomainsTab';
import { GroupsTab } from './GroupsTab';
import { HeaderActions } from './HeaderActions';
import { PurgeCard } from './PurgeCard';
import { SettingsTab } from './SettingsTab';
import { TokensTab } from './TokensTab';

const TABS: Array<{ id: string; title: TextKey; needs: Role; Content: ComponentType }> = [
  { id: 'groups', title: 'organization.groupsTab', needs: 'viewer', Content: GroupsTab },
  { id: 'people', title: 'people.title', needs: 'viewer', Content: PeopleTab },
  { id: 'invitations', title: 'invitations.title', needs: 'manager', Content: InvitationsTab },
  { id: 'roles', title: 'customRoles.title', needs: 'manager', Content: RolesTab },
  { id: 'tokens', title: 'tokens.title', needs: 'manager', Content: TokensTab },
  { id: 'domains', title: 'domains.title', needs: 'owner', Content: DomainsTab },
  { id: 'webhooks', title: 'ownWebhooks.title', needs: 'owner', Content: WebhooksTab },
  { id: 'activity', title: 'activity.title', needs: 'manager', Content: ActivityTab },
  { id: 'settings', title: 'organization.settingsTab', needs: 'viewer', Content: SettingsTab },
];

const NOT_FOR_CUSTOM_ROLES = ['tokens', 'domains', 'webhooks', 'activity'];

function BackLink(): ReactElement {
  const text = useText();
  return (
    <Link tag={RouterLink} to={ORGANIZATIONS_PAGE} startIcon={<ArrowLeft />}>
      {text('organizations.title')}
    </Link>
  );
}

function Organization(): ReactElement {
  const text = useText();
  const { organization, tree, managesPeople } = useOrganization();
  const [params, setParams] = useSearchParams();
  const [inviting, setInviting] = useState(false);
  const tabs = TABS.filter(({ id, needs }) =>
    atLeast(NOT_FOR_CUSTOM_ROLES.includes(id) ? organization.plainRole : organization.role, needs)
  );
  const current = tabs.find(({ id }) => id === params.get('tab')) ?? tabs[0];
  const managed = [...tree.groups.values()].find(managesPeople);

  const subtitle = (
    <Flex gap={2} wrap="wrap">
      <Typography variant="epsilon" textColor="neutral600">
        {organization.slug}
      </Typography>
      <OrganizationTags of={organization} />
    </Flex>
  );
  return (
    <Screen
      title={organization.name || text('screens.unnamed')}
      subtitle={subtitle}
      back={<BackLink />}
      actions={<HeaderActions onInvite={managed && (() => setInviting(true))} />}
    >
      <Tabs.Root
        variant="simple"
        value={current.id}
        onValueChange={(tab) => setParams({ tab }, { replace: true })}
      >
        <Tabs.List aria-label={text('organization.tabs')} style={{ flexWrap: 'wrap' }}>
          {tabs.map(({ id, title }) => (
            <Tabs.Trigger key={id} value={id} style={{ flex: 'none' }}>
              {text(title)}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        {tabs.map(({ id, Content }) => (
          <Tabs.Content key={id} value={id}>
            <Box paddingTop={6}>
              <Content />
            </Box>
          </Tabs.Content>
        ))}
      </Tabs.Root>
      {inviting && managed && <InviteMany initial={managed} onClose={() => setInviting(false)} />}
    </Screen>
  );
}

function OrganizationAt({ path }: { path: string }): ReactElement {
  const text = useText();
  const details = useRead<OrganizationDetails>(path);
  const groups = useRead<GroupNode[]>(`${path}/groups`);
  const roles = useRead<CustomRole[]>(`${path}/roles`);
  const viewer = useViewer();
  const [drafts, setDrafts] = useState<Drafts>({});
  useUnsaved(Object.values(drafts).some(Boolean));
  const canManage = useCan('manage');
  const tree = useMemo(
    () => buildTree(groups.data ?? [], text('screens.unnamed')),
    [groups.data, text]
  );

  // A tenant gets an inactive organization's details only if they have a purge to finish.
  const unfinished = details.data?.state === 'inactive' && !viewer.data?.platform;
  const waiting = [details, viewer, ...(unfinished ? [] : [groups, roles])].find(
    (read) => !read.data
  );
  if (waiting || !details.data || !viewer.data) {
    return (
      <Screen title={text('organization.title')} back={<BackLink />}>
        <Loaded<unknown> read={waiting ?? details}>{() => null}</Loaded>
      </Screen>
    );
  }
  const { platform } = viewer.data;
  const organization = details.data;
  const holds = (held: Role | undefined, needed: Role): boolean =>
    canManage && (platform || organization.state === 'active') && atLeast(held, needed);
  return (
    <OrganizationProvider
      value={{
        organization,
        path,
        tree,
        customRoles: roles.data ?? [],
        platform,
        drafts,
        setDrafts,
        owns: holds(organization.plainRole, 'owner'),
        manages: (group) => holds(group.plainRole, 'manager'),
        managesPeople: (group) => holds(group.role, 'manager'),
      }}
    >
      {unfinished ? (
        <Screen title={organization.name || text('screens.unnamed')} back={<BackLink />}>
          <PurgeCard unfinished />
        </Screen>
      ) : (
        <Organization />
      )}
    </OrganizationProvider>
  );
}

export function OrganizationPage(): ReactElement {
  const path = `organizations/${encodeURIComponent(useParams().documentId ?? '')}`;
  return <OrganizationAt key={path} path={path} />;
}
