import type { ReactElement } from 'react';
import { useIntl } from 'react-intl';

import type { ActivityKind, ActivityVerb } from '../../../../server/src/common/activity';
import type { ActivityAction, ActivityRecord, Actor } from '../../../../server/src/types/activity';
import type { Text } from '../../use-text';

const partsOf = (action: ActivityAction): [ActivityKind, ActivityVerb] =>
  action.split('.') as [ActivityKind, ActivityVerb];

export const kindOf = (action: ActivityAction, text: Text): string =>
  text(`activity.kind.${partsOf(action)[0]}`);

export const verbOf = (action: ActivityAction, text: Text): string =>
  text(`activity.verb.${partsOf(action)[1]}`);

export function nameOfActor({ kind, name }: Actor, text: Text): string {
  if (kind === 'platform' || kind === 'visitor') return text(`activity.actor.${kind}`);
  const shown = name ?? text('screens.unnamed');
  return kind === 'token' ? text('activity.actor.token', { name: shown }) : shown;
}

/** The changed fields, the role and the locale, as one line. */
export function detailsOf({ fields, details, locale }: ActivityRecord, text: Text): string {
  const { role, previousRole, customRole, published } = details;
  const roles = [previousRole !== role && previousRole, role].flatMap((one) =>
    one ? text(`members.role.${one}`) : []
  );
  return [
    fields.join(', '),
    roles.join(' → '),
    customRole,
    published && text('activity.verb.publish'),
    locale,
  ]
    .filter(Boolean)
    .join(' · ');
}

export function Time({ at }: { at: string }): ReactElement {
  const { formatDate } = useIntl();
  return <time dateTime={at}>{formatDate(at, { dateStyle: 'medium', timeStyle: 'short' })}</time>;
}
