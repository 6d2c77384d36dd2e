// What the plugin promises, with no database and no Strapi. Entries are plain objects.

const RANK = { viewer: 1, member: 2, manager: 3, owner: 4 };

export const PARENT = { task: 'project', comment: 'task' };

export const areApart = (group, other) => group.organization !== other.organization;

/** The projects and the file that a version of a page links to. Each may be undefined. */
const linksOf = ({ badge, blocks, cover }) => [badge, ...blocks, cover];

export class World {
  groups = [];
  /** `{ user, group, role }` */
  memberships = [];
  entries = { project: [], task: [], comment: [] };
  /** The projects on the one shared tag. */
  tagged = new Set();
  /** `{ group, versions }`, and a version is `{ locale, status, name, price, badge, blocks, cover }`. */
  pages = [];
  files = [];

  isWithin(group, ancestor) {
    return (
      group === ancestor || (group.parent !== undefined && this.isWithin(group.parent, ancestor))
    );
  }

  membershipsOf({ user, organization }) {
    return this.memberships.filter(
      (held) =>
        held.user === user &&
        (organization === undefined || held.group.organization === organization)
    );
  }

  /** Naming an organization that one is not in is refused outright. */
  isAdmitted(caller) {
    return caller.organization === undefined || this.membershipsOf(caller).length > 0;
  }

  rankIn(caller, group) {
    const applying = this.membershipsOf(caller).filter(
      (held) =>
        group &&
        (held.role === 'owner'
          ? held.group.organization === group.organization
          : this.isWithin(group, held.group))
    );
    return Math.max(0, ...applying.map(({ role }) => RANK[role]));
  }

  groupOf(entry) {
    return entry && (entry.group ?? this.groupOf(entry.parent) ?? entry.lastGroup);
  }

  sees(caller, entry) {
    return this.rankIn(caller, this.groupOf(entry)) > 0;
  }

  readsFile(caller, file) {
    const uses = (page) => this.sees(caller, page) && this.linkedWith(page).includes(file);
    return this.sees(caller, file) || this.pages.some(uses);
  }

  list(caller, type, status) {
    return this.entries[type].filter(
      (entry) => this.sees(caller, entry) && (status === 'draft' || entry.published)
    );
  }

  /** The status that refuses a write into `group`, if any. `hidden` is the one for not seeing it. */
  refusal(caller, group, hidden) {
    const rank = this.rankIn(caller, group);
    if (rank === 0) return hidden;
    return rank < RANK.member ? 403 : undefined;
  }

  /** The group for an entry that names none, or the status that refuses it. */
  defaultGroup(caller) {
    const homes = this.membershipsOf(caller).map(({ group }) => group);
    const writable = homes.filter((group) => this.rankIn(caller, group) >= RANK.member);
    if (writable.length === 1) return writable[0];
    return writable.length === 0 && homes.length > 0 ? 403 : 400;
  }

  /** What must stay in one organization with this page or project. */
  linkedWith(entry) {
    if (entry.versions) return entry.versions.flatMap(linksOf).filter(Boolean);
    return this.pages.filter((page) => this.linkedWith(page).includes(entry));
  }

  /** A deleted target leaves its component in place, with no link. */
  unlink(target) {
    const kept = (linked) => (linked === target ? undefined : linked);
    for (const version of this.pages.flatMap(({ versions }) => versions)) {
      const { badge, blocks, cover } = version;
      Object.assign(version, { badge: kept(badge), blocks: blocks.map(kept), cover: kept(cover) });
    }
  }

  remove(type, entry) {
    this.unlink(entry);
    this.entries[type] = this.entries[type].filter((other) => other !== entry);
    this.tagged.delete(entry);
    for (const other of Object.values(this.entries).flat())
      if (other.parent === entry)
        Object.assign(other, { parent: undefined, lastGroup: this.groupOf(entry) });
  }

  isLastOwner(held) {
    const owners = this.memberships.filter(
      ({ role, group }) => role === 'owner' && group.organization === held.group.organization
    );
    return owners.length === 1 && owners[0] === held;
  }

  mayManage(caller, group, ...roles) {
    return this.rankIn(caller, group) >= Math.max(RANK.manager, ...roles.map((role) => RANK[role]));
  }
}
