import { Button, Grid } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { useText } from '../../use-text';
import { CodeField } from '../parts/fields';
import { Heading } from '../parts/layout';
import { useOrganization } from './context';
import { valueAt, withValue } from './settings-paths';
import { SettingsField } from './SettingsField';

interface Props {
  /** As JSON text. */
  value: string;
  disabled: boolean;
  onChange(value: string): void;
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json.trim() || 'null');
  } catch {
    return undefined;
  }
}

/** The fields of the app's form, if it has one, and the same settings as JSON. */
export function SiteSettings(props: Props): ReactElement {
  const text = useText();
  const form = useOrganization().organization.settingsForm;
  const settings = parsed(props.value);
  const [asJson, setAsJson] = useState(settings === undefined);
  const json = (
    <CodeField
      label={text('organization.settings')}
      hint={text('organization.settingsHint')}
      {...props}
    />
  );
  if (form.length === 0) return json;

  return (
    <>
      <Heading
        title={text('organization.settings')}
        note={asJson ? undefined : text('organization.formHint')}
      >
        <Button
          type="button"
          variant="tertiary"
          disabled={settings === undefined}
          onClick={() => setAsJson(!asJson)}
        >
          {text(asJson ? 'organization.asForm' : 'organization.asJson')}
        </Button>
      </Heading>
      {asJson ? (
        json
      ) : (
        <Grid.Root gap={4}>
          {form.map((field) => (
            <Grid.Item key={field.path} col={6} xs={12} alignItems="flex-start">
              <SettingsField
                field={field}
                value={valueAt(settings, field.path)}
                disabled={props.disabled}
                onChange={(value) =>
                  props.onChange(JSON.stringify(withValue(settings, field.path, value), null, 2))
                }
              />
            </Grid.Item>
          ))}
        </Grid.Root>
      )}
    </>
  );
}
