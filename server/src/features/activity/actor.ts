import type { ActivityAction } from '../../common/activity';
import { ADMIN_USER, API_TOKEN, TOKEN_BINDING, USER } from '../../common/uids';
import { askingScope } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { inList } from '../../strapi/database/prepared';
import { dialect, quote, tableOf, TRUE } from '../../strapi/database/sql';
import type { Actor } from '../../types';

export interface Sql {
  sql: string;
  bindings: unknown[];
}

/** For an action that a non-member may be named for, such as accepting an invitation. */
export interface NamedAnyway {
  /** The account, if the action may have deleted it. */
  deleted?: Actor;
}

const ACTOR_TYPES = { user: USER, adminUser: ADMIN_USER, token: API_TOKEN };

/** SQL for the name of the account or token `a`. */
function nameOf(kind: keyof typeof ACTOR_TYPES): string {
  if (kind === 'user') return 'a.username';
  if (kind === 'token')
    return `coalesce((select max(label) from ${quote(tableOf(TOKEN_BINDING))} where token = a.document_id), a.name)`;
  const full =
    dialect() === 'mysql'
      ? `concat_ws(' ', a.firstname, a.lastname)`
      : `coalesce(a.firstname, '') || ' ' || coalesce(a.lastname, '')`;
  return `coalesce(nullif(trim(${full}), ''), a.username)`;
}

interface ActorSql {
  /** The actor's kind, documentId and name. */
  columns: Sql;
  /** What these need, joined to the new records `r`. */
  join?: Sql;
}

const nameless = (kind: Actor['kind']): ActorSql => ({
  columns: { sql: '?, ?, null', bindings: [kind, kind] },
});

/**
 * The actor's name is copied into each record, so that it outlives the account. An organization
 * learns the names of its own members only, although an outsider can submit an entry there, or
 * take over its domain.
 */
export async function actorSql(action: ActivityAction, anyway?: NamedAnyway): Promise<ActorSql> {
  const scope = askingScope();
  const { caller } = scope;
  if (caller.kind === 'visitor') return nameless('visitor');
  // In a view, what the app writes on a read is the work of staff, and not of the member.
  if (!('id' in caller) || 'viewAs' in caller) return nameless('platform');
  // Take the access that authorized the change, which may itself have ended a membership.
  const { platform, grants } = scope.access ?? (await currentAccess(scope));
  if (platform) return nameless('platform');

  const outsider = /^(entry|file|folder|invitation)\./.test(action) ? 'visitor' : 'platform';
  const own = anyway ? [] : [...grants.values()].map(({ organization }) => organization.documentId);
  if (!anyway && own.length === 0) return nameless(outsider);
  const isMember = anyway ? { sql: TRUE, bindings: [] } : inList('r.organization', own);
  const { kind = outsider, documentId = outsider, name = null } = anyway?.deleted ?? {};
  return {
    columns: {
      sql: `case when a.id is null then ? else ? end, coalesce(a.document_id, ?),
        case when a.id is null then ? else ${nameOf(caller.kind)} end`,
      bindings: [kind, caller.kind, documentId, name],
    },
    join: {
      sql: `left join ${quote(tableOf(ACTOR_TYPES[caller.kind]))} a on a.id = ? and ${isMember.sql}`,
      bindings: [caller.id, ...isMember.bindings],
    },
  };
}
