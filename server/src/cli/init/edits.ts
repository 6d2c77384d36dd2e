import { existsSync, readFileSync } from 'node:fs';

import { applyEdits, modify } from 'jsonc-parser';

import { OWNER_ATTRIBUTE, type ScopedTypeOptions } from '../../common/schemas';
import { GROUP, PLUGIN_ID } from '../../common/uids';
import { pluginsFile, schemaFileOf } from '../../strapi/command/sources';
import { linesOf, withValues } from './config-edit';
import type { Choices } from './questions';
import type { Survey, SurveyedType } from './survey';

export interface FileEdit {
  path: string;
  before: string;
  after: string;
}

/** What the user has to edit, because the command cannot do so safely. */
export interface ManualEdit {
  path: string;
  todo: string;
}

type Change = [path: string[], value: object];

function withChanges(json: string, changes: Change[]): string {
  const [, indent = '  '] = /\n([ \t]+)"/.exec(json) ?? [];
  const formattingOptions = {
    insertSpaces: !indent.startsWith('\t'),
    tabSize: indent.length,
    eol: json.includes('\r\n') ? '\r\n' : '\n',
  };
  return changes.reduce(
    (text, [path, value]) => applyEdits(text, modify(text, path, value, { formattingOptions })),
    json
  );
}

/**
 * The options to add to a type. A type that is already scoped through a guard or its relation also
 * gets an explicit `scoped: true`.
 */
function newOptions(type: SurveyedType, choices: Choices): ScopedTypeOptions {
  const { path = [], options } = type;
  if (choices.shared.includes(type)) return { scoped: false };
  if (path.length === 0 && !choices.scoped.includes(type)) return {};
  return {
    ...(!options.scoped && { scoped: true }),
    ...(!options.scoped && path.length > 1 && { attribute: path.slice(0, -1).join('.') }),
    ...(!options.public && choices.public.includes(type) && { public: true }),
    ...(!options.submissions && choices.submissions.includes(type) && { submissions: true }),
  };
}

function schemaEdit(type: SurveyedType, added: ScopedTypeOptions): FileEdit | ManualEdit {
  const { uid, schema } = type;
  const path = schemaFileOf(uid);
  const present = schema.attributes[OWNER_ATTRIBUTE];
  const needsOwner = added.scoped && !type.path && present?.target !== GROUP;
  if (needsOwner && present)
    return {
      path,
      todo: `Rename its attribute "${OWNER_ATTRIBUTE}", which is the name of the plugin’s own.`,
    };
  const options = { ...type.options, ...added };
  const owner = {
    type: 'relation',
    // The Content-Type Builder rejects manyToOne in a single type.
    relation: schema.kind === 'singleType' ? 'oneToOne' : 'manyToOne',
    target: GROUP,
    // The relation is private, so that responses to `populate=*` do not change.
    private: true,
  };
  const changes: Change[] = [[['pluginOptions', PLUGIN_ID], options]];
  if (needsOwner) changes.push([['attributes', OWNER_ATTRIBUTE], owner]);
  if (!existsSync(path)) {
    const lines = changes.map(([keys, value]) => `${keys.join('.')}: ${JSON.stringify(value)}`);
    return { path, todo: ['Add to this schema, wherever it is:', ...lines].join('\n') };
  }
  const before = readFileSync(path, 'utf8');
  return { path, before, after: withChanges(before, changes) };
}

function configEdits(
  { config }: Survey,
  { media }: Choices,
  slug: string,
  types: Array<[uid: string, added: ScopedTypeOptions]>
): Array<FileEdit | ManualEdit> {
  const missing = {
    ...(!config.defaultOrganization && { defaultOrganization: slug }),
    ...(media !== undefined && media !== (config.media ?? true) && { media }),
    ...(types.length > 0 && { types: Object.fromEntries(types) }),
  };
  if (Object.keys(missing).length === 0) return [];
  const [path, values] = [pluginsFile(), { [PLUGIN_ID]: { config: missing } }];
  const before = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const empty = path.endsWith('.ts') ? 'export default {};\n' : 'module.exports = {};\n';
  const after = withValues(path, before.trim() ? before : empty, values);
  return [
    after ? { path, before, after } : { path, todo: ['Set:', ...linesOf(values)].join('\n') },
  ];
}

export function planEdits(
  app: Survey,
  choices: Choices,
  slug: string
): { edits: FileEdit[]; manual: ManualEdit[] } {
  const changed = app.types
    .map((type) => ({ type, added: newOptions(type, choices) }))
    .filter(({ added }) => Object.keys(added).length > 0);
  const inConfig = changed.filter(({ type }) => type.inConfig);
  const all = [
    ...changed.flatMap(({ type, added }) => (type.inConfig ? [] : schemaEdit(type, added))),
    ...configEdits(
      app,
      choices,
      slug,
      inConfig.map(({ type, added }) => [type.uid, added])
    ),
  ];
  return {
    edits: all.filter((edit) => 'after' in edit),
    manual: all.filter((edit) => 'todo' in edit),
  };
}
