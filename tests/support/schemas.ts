import { GROUP } from './fixtures';

export const uid = (name) => `api::${name}.${name}`;

export const text = { type: 'string' };
export const localizedText = { type: 'string', pluginOptions: { i18n: { localized: true } } };
export const userGroup = { type: 'relation', relation: 'manyToOne', target: GROUP };

export const relation = (kind, target, rest = {}) => ({
  type: 'relation',
  relation: kind,
  ...(target && { target: target.includes('::') ? target : uid(target) }),
  ...rest,
});

/** A core router's `config` with all three guards. */
export function guards(config = {}) {
  const policies = [{ name: 'plugin::multi-tenant.is-same-user-group', config }];
  return {
    find: { middlewares: [{ name: 'plugin::multi-tenant.find-same-user-group', config }] },
    create: { middlewares: [{ name: 'plugin::multi-tenant.add-same-user-group', config }] },
    findOne: { policies },
    update: { policies },
    delete: { policies },
  };
}

/** Workspaces, their notes and the notes' remarks, behind route guards. Labels are shared. */
export const guardedTypes = {
  workspace: {
    router: guards({ contentType: uid('workspace') }),
    attributes: {
      name: text,
      userGroup: { ...userGroup, inversedBy: 'workspaces' },
      notes: relation('oneToMany', 'note', { mappedBy: 'workspace' }),
      related: relation('oneToMany', 'workspace'),
      labels: relation('manyToMany', 'label', { inversedBy: 'workspaces' }),
    },
  },
  note: {
    draftAndPublish: true,
    router: guards({ attribute: 'workspace' }),
    attributes: {
      name: text,
      workspace: relation('manyToOne', 'workspace', { inversedBy: 'notes' }),
    },
  },
  remark: {
    router: guards({ attribute: 'note.workspace' }),
    attributes: { name: text, note: relation('manyToOne', 'note') },
  },
  label: {
    attributes: {
      name: text,
      workspaces: relation('manyToMany', 'workspace', { mappedBy: 'labels' }),
    },
  },
};

/** Scoped types with every kind of link. Tags and boards are shared. */
export const scopedTypes = {
  project: {
    tenancy: { scoped: true },
    attributes: {
      name: text,
      code: { type: 'string', unique: true },
      userGroup,
      tasks: relation('oneToMany', 'task', { mappedBy: 'project' }),
      tags: relation('manyToMany', 'tag', { inversedBy: 'projects' }),
      badge: relation('oneToOne', 'tag', { inversedBy: 'holder' }),
      related: relation('oneToMany', 'project'),
      twin: relation('oneToOne', 'project', { useJoinTable: false }),
      lead: relation('manyToOne', 'plugin::users-permissions.user'),
      cover: { type: 'media', multiple: false },
      pointer: { type: 'component', component: 'parts.pointer' },
    },
  },
  task: {
    tenancy: { scoped: true, attribute: 'project' },
    draftAndPublish: true,
    attributes: {
      name: text,
      project: relation('manyToOne', 'project', { inversedBy: 'tasks' }),
      comments: relation('oneToMany', 'comment', { mappedBy: 'task' }),
    },
  },
  comment: {
    tenancy: { scoped: true, attribute: 'task.project' },
    draftAndPublish: true,
    attributes: { name: text, task: relation('manyToOne', 'task', { inversedBy: 'comments' }) },
  },
  page: {
    tenancy: { scoped: true },
    draftAndPublish: true,
    localized: true,
    attributes: {
      name: localizedText,
      slug: { type: 'uid' },
      userGroup,
      projects: relation('oneToMany', 'project'),
      blocks: { type: 'dynamiczone', components: ['parts.pointer', 'parts.section'] },
    },
  },
  policy: {
    tenancy: { scoped: true, level: 'organization' },
    draftAndPublish: true,
    attributes: { name: text, userGroup, cover: { type: 'media', multiple: false } },
  },
  homepage: { tenancy: { scoped: true }, single: true, attributes: { name: text, userGroup } },
  tag: {
    attributes: {
      name: text,
      projects: relation('manyToMany', 'project', { mappedBy: 'tags' }),
      holder: relation('oneToOne', 'project', { mappedBy: 'badge' }),
    },
  },
  board: {
    draftAndPublish: true,
    attributes: {
      name: text,
      projects: relation('oneToMany', 'project'),
      featured: relation('oneToOne', 'project'),
      pinned: relation('morphToMany'),
      spotlight: relation('morphToOne'),
      blocks: { type: 'dynamiczone', components: ['parts.pointer'] },
    },
  },
};

export const scopedComponents = {
  pointer: { name: text, project: relation('oneToOne', 'project') },
  section: {
    name: text,
    pointers: { type: 'component', component: 'parts.pointer', repeatable: true },
  },
};

export const scoped = { types: scopedTypes, components: scopedComponents };
