import { TextInput } from '@strapi/design-system';
import { type ReactElement, useState } from 'react';

import { ACTIVITY_ACTIONS } from '../../../../server/src/common/activity';
import { matcherFor } from '../../../../server/src/common/search';
import type { ActivityFilter } from '../../../../server/src/types/activity';
import { useText } from '../../use-text';
import { useRead } from '../api';
import { useOrganization } from '../organization/context';
import { Choice, FieldRow, Labelled } from '../parts/fields';
import { Picker } from '../parts/Picker';
import { atLeast } from '../roles';
import { kindOf, verbOf } from './wording';

interface Props {
  filter: ActivityFilter;
  onChange(changes: ActivityFilter): void;
}

const ALL = 'all';

const unlessAll = <Value,>(value: Value | typeof ALL): Value | undefined =>
  value === ALL ? undefined : value;

function GroupFilter({ filter, onChange }: Props): ReactElement {
  const text = useText();
  const { tree } = useOrganization();
  const [search, setSearch] = useState('');
  const [isTyping, setIsTyping] = useState(false);
  const options = [
    { value: ALL, label: text('activity.all') },
    ...[...tree.groups.values()]
      .filter(({ plainRole }) => atLeast(plainRole, 'manager'))
      .map(({ documentId, path, shortLabel }) => ({
        value: documentId,
        label: path,
        name: shortLabel,
      })),
  ];
  const matches = matcherFor(search);
  return (
    <Picker
      label={text('groups.group')}
      options={options.filter(({ label }) => matches(label))}
      chosen={
        isTyping ? undefined : options.find(({ value }) => value === (filter.userGroup ?? ALL))
      }
      onSearch={setSearch}
      onChoose={(option) => {
        setIsTyping(!option);
        if (option) onChange({ userGroup: unlessAll(option.value) });
      }}
    />
  );
}

/** A day in the browser's time zone. The filter's `to` is excluded, so it is the next midnight. */
function DayFilter({ name, onChange }: Props & { name: 'from' | 'to' }): ReactElement {
  const text = useText();
  const [day, setDay] = useState('');
  function change(value: string): void {
    setDay(value);
    const midnight = new Date(`${value}T00:00`);
    if (name === 'to') midnight.setDate(midnight.getDate() + 1);
    // While the year is being typed, it begins with zeros.
    onChange({ [name]: /^[12]\d{3}-/.test(value) ? midnight.toISOString() : undefined });
  }
  return (
    <Labelled label={text(`activity.${name}`)}>
      <TextInput type="date" value={day} onChange={(event) => change(event.target.value)} />
    </Labelled>
  );
}

export function ActivityFilters(props: Props): ReactElement {
  const { filter, onChange } = props;
  const text = useText();
  const types = useRead<Record<string, string>>('type-names').data ?? {};
  const entryTypes = Object.keys(types).filter((uid) => uid.startsWith('api::'));
  return (
    <FieldRow style={{ gridTemplateColumns: 'repeat(auto-fit, minmax(16rem, 1fr))' }}>
      <Choice
        label={text('activity.action')}
        value={filter.action ?? ALL}
        options={[ALL, ...ACTIVITY_ACTIONS]}
        nameOf={(action) =>
          action === ALL ? text('activity.all') : `${kindOf(action, text)}: ${verbOf(action, text)}`
        }
        onChange={(action) => onChange({ action: unlessAll(action) })}
      />
      <Choice
        label={text('activity.type')}
        value={filter.contentType ?? ALL}
        options={[ALL, ...entryTypes]}
        nameOf={(uid) => types[uid] ?? text('activity.all')}
        onChange={(uid) => onChange({ contentType: unlessAll(uid) })}
      />
      <GroupFilter {...props} />
      <DayFilter name="from" {...props} />
      <DayFilter name="to" {...props} />
    </FieldRow>
  );
}
