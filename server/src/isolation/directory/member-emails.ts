import { isRecord } from '../../rules/collections';
import { normalizeEmail } from '../../rules/email';
import { type Owner, type Reach, roleOver } from '../../rules/reach';
import { atLeast } from '../../rules/roles';
import { FILE, USER } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { schemaOf } from '../../strapi/app/host';
import type { Member } from '../../types/entities';
import { currentReach } from '../caller/reach';
import { currentScope } from '../caller/scope';
import { areAccountsIsolated } from '../reads/rules';
import { asMember, type Membership } from './members';

// Reading other members' email addresses takes a manager.

/** A member as the caller may see them in a list of the group `owner`. */
export function asShownMember(membership: Membership, reach: Reach, owner: Owner): Member {
  const { caller } = currentScope();
  const member = asMember(membership);
  const isCaller = caller.kind === member.kind && caller.id === member.id;
  if (isCaller || atLeast(roleOver(reach, owner), 'manager')) return member;
  // Many apps register people with their email address as the username.
  const unlessEmail = (text: string | null): string | null =>
    text && !normalizeEmail(text).includes(normalizeEmail(member.email ?? '@')) ? text : null;
  const [username, name] = [member.username, membership.name].map(unlessEmail);
  return { ...member, email: null, username, name };
}

/**
 * To an API token below manager, which often ships with a front end, the content API treats
 * an account's `email` as private. The app's own code still reads it.
 */
export async function hidesEmails(): Promise<boolean> {
  const scope = currentScope();
  if (scope.caller.kind !== 'token' || !areAccountsIsolated('user', scope)) return false;
  const { platform, grants } = await currentReach();
  return !platform && [...grants.values()].some(({ role }) => !atLeast(role, 'manager'));
}

export async function assertMayReadEmails(): Promise<void> {
  if (!(await hidesEmails())) return;
  throw refusal(
    'ROLE_TOO_LOW',
    'Reading, searching or sorting by people’s email addresses needs the role "manager". Leave "email" out of the query, or give this API token that role.',
    { needed: 'manager', held: [...(await currentReach()).grants.values()][0].role }
  );
}

/** Whether a query on `uid` filters, searches or sorts by an account's email, at any depth. */
export function testsEmail(uid: string, query: unknown, isSort = false): boolean {
  if (Array.isArray(query)) return query.some((part) => testsEmail(uid, part, isSort));
  if (typeof query === 'string' && isSort)
    return query.split(',').some((path) => {
      const [name, ...rest] = path.split(':')[0].trim().split('.');
      return testsEmail(uid, { [name]: rest.join('.') || null }, true);
    });
  return Object.entries(isRecord(query) ? query : {}).some(([key, value]) => {
    if (uid === USER && (key === 'email' || key === '_q')) return true;
    const attribute = schemaOf(uid)?.attributes[key];
    // A polymorphic relation can lead to an account, and `on` has uids as its keys.
    const target =
      attribute?.type === 'relation' ? (attribute.target ?? USER) : attribute?.component;
    const fragment = /::|\./.test(key) && schemaOf(key) ? key : undefined;
    const file = attribute?.type === 'media' ? FILE : undefined;
    return testsEmail(
      target ?? fragment ?? file ?? uid,
      value,
      isSort || ['sort', 'orderBy'].includes(key)
    );
  });
}
