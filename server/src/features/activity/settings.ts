import type { ActivityAction } from '../../common/activity';
import { isRole } from '../../common/roles';
import { API_TOKEN, CUSTOM_ROLE, TOKEN_BINDING, WEBHOOK } from '../../common/uids';
import type { Afterwards } from '../../core/write/steps';
import type { Data } from '../../strapi/app/entries';
import { from, run, tableOf } from '../../strapi/database/sql';
import { columnOf } from '../../strapi/host/host';
import type { Statement } from '../../strapi/patches/calls';
import { groupsByDocumentId } from '../organizations/groups';
import { changedColumns } from './changed-fields';
import { record, type Subject } from './insert';

// Roles, webhooks and token bindings emit no events, so their writes are watched.

interface Watched {
  actions: Partial<Record<Statement['type'], ActivityAction>>;
  /** The attributes that `subjectOf` needs. None may be a secret, as a webhook's URL can be. */
  attributes: string[];
  subjectOf(row: Data): Subject | Promise<Subject>;
}

const named = (kind: 'role' | 'webhook'): Watched => ({
  actions: { insert: `${kind}.create`, update: `${kind}.update`, delete: `${kind}.delete` },
  attributes: ['documentId', 'organization', 'name'],
  subjectOf: ({ documentId, organization = null, name }) =>
    ({ documentId, organization, name }) as Subject,
});

async function boundToken({ token, userGroup, role, label }: Data): Promise<Subject> {
  const [group] = await groupsByDocumentId([userGroup]);
  if (!group) return { organization: null };
  const [name] = label
    ? [String(label)]
    : await run<string[]>(from(tableOf(API_TOKEN)).where({ document_id: token }).pluck('name'));
  const details = isRole(role) ? { role } : {};
  return {
    organization: group.organization,
    group: group.id,
    documentId: String(token),
    name,
    details,
  };
}

const WATCHED: Record<string, Watched | undefined> = {
  [CUSTOM_ROLE]: named('role'),
  [WEBHOOK]: named('webhook'),
  [TOKEN_BINDING]: {
    actions: { insert: 'token.add', delete: 'token.remove' },
    attributes: ['token', 'userGroup', 'role', 'label'],
    subjectOf: boundToken,
  },
};

async function watch(statement: Statement, watched: Watched): Promise<Afterwards> {
  const { uid, type, data } = statement;
  const action = watched.actions[type];
  const fields = type === 'update' ? changedColumns(statement) : [];
  if (!action || (type === 'update' && fields.length === 0)) return undefined;
  const columns = watched.attributes.map((name) => [name, columnOf(uid, name)]);
  const rows =
    type === 'insert' ? data : await statement.matching<Data>(Object.fromEntries(columns));
  const subjects: Subject[] = [];
  for (const row of rows)
    subjects.push(await watched.subjectOf(type === 'update' ? { ...row, ...data[0] } : row));
  return () => record({ action, fields }, subjects);
}

export function watchSettings(statement: Statement): Promise<Afterwards> | undefined {
  const watched = WATCHED[statement.uid];
  return watched && watch(statement, watched);
}
