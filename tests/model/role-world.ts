// What custom roles promise, with no database and no Strapi.
import { uid } from '../support/schemas';
import { World } from './world';

/** A project has one version. A task has drafts and belongs to a project. A page also has locales. */
export const TYPES = ['project', 'task', 'page'];

const EVERY_ACTION = ['read', 'create', 'update', 'publish', 'delete'];

export const ACTIONS_OF = {
  viewer: ['read'],
  contributor: ['read', 'create', 'update'],
  member: EVERY_ACTION,
  manager: EVERY_ACTION,
  owner: EVERY_ACTION,
};

function allows({ role, customRole }, type, action, locale) {
  // Without drafts, every write goes live.
  const base = role === 'contributor' && type === 'project' ? 'viewer' : role;
  if (!ACTIONS_OF[base].includes(action)) return false;
  return (
    customRole?.permissions.some(
      ({ actions, types, locales }) =>
        (action === 'read' || actions.includes(action)) &&
        (types?.includes(uid(type)) ?? true) &&
        (locales?.includes(locale) ?? true)
    ) ?? true
  );
}

export class RoleWorld extends World {
  roles = [];
  /** `{ type, documentId, group, parent, versions }`, and a version is `{ name, locale, status }`. */
  documents = [];

  heldOver(caller, group) {
    return this.membershipsOf(caller).filter((held) =>
      held.role === 'owner'
        ? held.group.organization === group.organization
        : this.isWithin(group, held.group)
    );
  }

  /** A locale that no permission names, such as `any`, stands for all of them. */
  may(caller, { type, group }, action, locale) {
    return this.heldOver(caller, group).some((held) => allows(held, type, action, locale));
  }

  mayMove(caller, entry) {
    const actions = ACTIONS_OF.member.filter(
      (one) => one !== 'publish' || entry.type !== 'project'
    );
    return actions.every((action) => this.may(caller, entry, action, 'any'));
  }

  draftsOf({ type, versions }) {
    return versions.filter(({ status }) => type === 'project' || status === 'draft');
  }
}
