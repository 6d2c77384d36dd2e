import type { ActivityRecord } from '../../types';
import { toCsv } from '../invitations/member-file/write';

const COLUMNS: Record<
  string,
  (record: ActivityRecord) => string | number | boolean | null | undefined
> = {
  time: ({ at }) => at,
  action: ({ action }) => action,
  actorKind: ({ actor }) => actor.kind,
  actor: ({ actor }) => actor.documentId,
  actorName: ({ actor }) => actor.name,
  userGroup: ({ userGroup }) => userGroup?.documentId,
  userGroupName: ({ userGroup }) => userGroup?.name,
  contentType: ({ contentType }) => contentType,
  subject: ({ subject }) => subject,
  name: ({ name }) => name,
  locale: ({ locale }) => locale,
  fields: ({ fields }) => fields.join(' '),
  role: ({ details }) => details.role,
  previousRole: ({ details }) => details.previousRole,
  customRole: ({ details }) => details.customRole,
  published: ({ details }) => details.published,
  count: ({ details }) => details.count,
};

/** Without the byte-order mark, Excel would not read the file as UTF-8. */
export const CSV_HEADER = `\ufeff${toCsv([Object.keys(COLUMNS)])}`;

export const csvOf = (records: ActivityRecord[]): string =>
  toCsv(records.map((record) => Object.values(COLUMNS).map((cell) => String(cell(record) ?? ''))));
