import { Button, Flex, Grid } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';
import { useIntl } from 'react-intl';

import { useText } from '../../use-text';
import { useRead, write } from '../api';
import { DataTable } from '../parts/DataTable';
import { TextField } from '../parts/fields';
import { FormModal } from '../parts/FormModal';
import { Card, Heading, Note } from '../parts/layout';
import { Loaded } from '../parts/states';
import type { Entitlements, Usage } from '../types';
import { useOrganization } from './context';

const MEGABYTE = 1_000_000;
const NO_LIMIT = '-';

const unitOf = (name: string): number => (name === 'storage' ? MEGABYTE : 1);

const featuresThatAre = ({ features = {} }: Entitlements, on: boolean): string =>
  Object.keys(features)
    .filter((name) => features[name] === on)
    .join(', ');

const asFeatures = (list: string, on: boolean): Array<[string, boolean]> =>
  list.split(',').flatMap((name) => (name.trim() ? [[name.trim(), on]] : []));

function EditPlan({ usage, onClose }: { usage: Usage[]; onClose(): void }): ReactElement {
  const text = useText();
  const { organization, path } = useOrganization();
  const [stored] = useState(organization.entitlements ?? {});
  const [on, setOn] = useState(featuresThatAre(stored, true));
  const [off, setOff] = useState(featuresThatAre(stored, false));
  const [typed, setTyped] = useState<Partial<Record<Usage['name'], string>>>({});

  function shown(name: Usage['name']): string {
    const limit = stored.limits?.[name];
    if (limit === null) return NO_LIMIT;
    return limit === undefined ? '' : String(limit / unitOf(name));
  }

  function limitFrom(name: Usage['name'], input: string): number | null | undefined {
    if (input === '') return undefined;
    if (input === NO_LIMIT) return null;
    const limit = Number(input) * unitOf(name);
    if (limit >= 0 && (name === 'storage' || Number.isInteger(limit))) return Math.round(limit);
    throw new Error(text('plan.notANumber', { name: text(`plan.limit.${name}`) }));
  }

  async function save(): Promise<void> {
    const limits = { ...stored.limits };
    for (const [name, input] of Object.entries(typed) as Array<[Usage['name'], string]>)
      limits[name] = limitFrom(name, input.trim());
    const features = Object.fromEntries([...asFeatures(on, true), ...asFeatures(off, false)]);
    await write('PUT', path, {
      entitlements: { features, limits },
      before: { entitlements: stored },
    });
    onClose();
  }

  return (
    <FormModal
      title={text('plan.edit')}
      submitLabel={text('screens.save')}
      onSubmit={save}
      onClose={onClose}
    >
      <Note>{text('plan.limitsHint')}</Note>
      <Grid.Root gap={4}>
        {usage.map(({ name }) => (
          <Grid.Item key={name} col={6} xs={12}>
            <TextField
              label={text(`plan.limit.${name}`)}
              value={typed[name] ?? shown(name)}
              onChange={(input) => setTyped({ ...typed, [name]: input })}
            />
          </Grid.Item>
        ))}
      </Grid.Root>
      <TextField
        label={text('plan.featuresOn')}
        hint={text('plan.featuresHint')}
        value={on}
        onChange={setOn}
      />
      <TextField label={text('plan.featuresOff')} value={off} onChange={setOff} />
    </FormModal>
  );
}

/** Shows the organization's usage of each limit, and lets staff change its entitlements. */
export function PlanCard(): ReactElement {
  const text = useText();
  const { formatNumber } = useIntl();
  const { organization, path, platform, owns } = useOrganization();
  const usage = useRead<Usage[]>(`${path}/usage`);
  const [editing, setEditing] = useState(false);
  const amount = (name: string, value: number): string =>
    formatNumber(value / unitOf(name), { maximumFractionDigits: 2 });

  return (
    <Card>
      <Heading title={text('plan.title')} note={text('plan.note')}>
        {platform && owns && (
          <Button variant="secondary" disabled={!usage.data} onClick={() => setEditing(true)}>
            {text('plan.edit')}
          </Button>
        )}
      </Heading>
      <Loaded read={usage}>
        {(rows) => (
          <DataTable
            label={text('plan.title')}
            rows={rows}
            keyOf={({ name }) => name}
            empty=""
            columns={[
              { title: text('screens.name'), cell: ({ name }) => text(`plan.limit.${name}`) },
              { title: text('plan.used'), cell: ({ name, used }) => amount(name, used) },
              {
                title: text('plan.max'),
                cell: ({ name, max }) => (max === null ? text('plan.noLimit') : amount(name, max)),
              },
            ]}
          />
        )}
      </Loaded>
      <Flex direction="column" alignItems="flex-start">
        {([true, false] as const).map((on) => {
          const names = featuresThatAre(organization.entitlements ?? {}, on);
          const label = text(on ? 'plan.featuresOn' : 'plan.featuresOff');
          return names && <Note key={label}>{`${label}: ${names}`}</Note>;
        })}
      </Flex>
      {editing && usage.data && <EditPlan usage={usage.data} onClose={() => setEditing(false)} />}
    </Card>
  );
}
