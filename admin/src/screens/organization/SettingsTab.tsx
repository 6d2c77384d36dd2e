import { Button, Flex } from '@strapi/design-system';
import { useNotification } from '@strapi/strapi/admin';
import type { ReactElement } from 'react';

import { useText } from '../../use-text';
import { messageOf, write } from '../api';
import { Choice, FieldRow, TextField } from '../parts/fields';
import { Card, Heading, Stack } from '../parts/layout';
import { Problem } from '../parts/states';
import { Marking, useSubmission } from '../parts/submission';
import { STATES } from '../parts/Tag';
import type { OrganizationChanges, OrganizationState } from '../types';
import { useDraft, useOrganization } from './context';
import { DownloadCard } from './DownloadCard';
import { Languages } from './Languages';
import { LogoCard } from './LogoCard';
import { NewEditorsCard } from './NewEditorsCard';
import { PlanCard } from './PlanCard';
import { PurgeCard } from './PurgeCard';
import { SharingCard } from './SharingCard';
import { SiteSettings } from './SiteSettings';

interface Values {
  name: string;
  slug: string;
  state: OrganizationState;
  locales: string[];
  settings: string;
}

const UNTOUCHED: { edits: Partial<Values>; before: OrganizationChanges } = {
  edits: {},
  before: {},
};

export function SettingsTab(): ReactElement {
  const text = useText();
  const { toggleNotification } = useNotification();
  const { organization, path, platform, owns } = useOrganization();
  // Each edited field is sent with the value that the edit started from. The server saves only the
  // difference, so that what a colleague has changed meanwhile survives.
  const [{ edits, before } = UNTOUCHED, setDraft] = useDraft<typeof UNTOUCHED>('settings');
  const values: Values = {
    name: organization.name ?? '',
    slug: organization.slug ?? '',
    state: organization.state,
    locales: organization.locales,
    settings: JSON.stringify(organization.settings ?? {}, null, 2),
    ...edits,
  };

  function field<Key extends keyof Values>(
    key: Key
  ): { name: Key; value: Values[Key]; disabled: boolean; onChange(value: Values[Key]): void } {
    const onChange = (value: Values[Key]): void =>
      setDraft({
        edits: { ...edits, [key]: value },
        before: { [key]: organization[key], ...before },
      });
    return {
      name: key,
      value: values[key],
      disabled: !owns || (key === 'state' && !platform),
      onChange,
    };
  }

  function parseSettings(json: string): OrganizationChanges['settings'] {
    try {
      return JSON.parse(json.trim() || 'null');
    } catch (cause) {
      throw new Error(text('organization.settingsInvalid', { cause: messageOf(cause, text) }));
    }
  }

  const { submit, busy, error, marks } = useSubmission(async () => {
    const { settings, ...rest } = edits;
    const changes: OrganizationChanges = rest;
    if (settings !== undefined) changes.settings = parseSettings(settings);
    await write('PUT', path, { ...changes, before });
    setDraft(undefined);
    toggleNotification({ type: 'success', message: text('screens.saved') });
  });

  return (
    <Stack gap={6}>
      <form onSubmit={submit}>
        <Card>
          <Heading title={text('organization.details')} />
          <Marking marks={marks}>
            <FieldRow>
              <TextField required label={text('screens.name')} {...field('name')} />
              <TextField
                required
                label={text('organization.slug')}
                hint={text('organization.slugHint')}
                {...field('slug')}
              />
              <Choice
                label={text('organization.state')}
                hint={text(`organization.stateHint.${values.state}`)}
                options={STATES}
                nameOf={(state) => text(`organization.state.${state}`)}
                {...field('state')}
              />
            </FieldRow>
            <Languages {...field('locales')} />
            <SiteSettings {...field('settings')} />
          </Marking>
          {error && <Problem>{error}</Problem>}
          {owns && (
            <Flex justifyContent="flex-end">
              <Button type="submit" loading={busy} disabled={Object.keys(edits).length === 0}>
                {text('screens.save')}
              </Button>
            </Flex>
          )}
        </Card>
      </form>
      <LogoCard />
      {platform && owns && <NewEditorsCard />}
      {platform && owns && <SharingCard />}
      {organization.plainRole === 'owner' && <PlanCard />}
      <DownloadCard />
      <PurgeCard />
    </Stack>
  );
}
