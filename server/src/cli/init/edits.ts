import { existsSync, readFileSync } from 'node:fs';

import { applyEdits, modify } from 'jsonc-parser';

import { OWNER_ATTRIBUTE } from '../../rules/schema/owned-types';
import { GROUP, PLUGIN_ID } from '../../rules/uids';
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

function schemaEdit(
  { uid, schema, path: way }: SurveyedType,
  isPublic: boolean
): FileEdit | ManualEdit {
  const path = schemaFileOf(uid);
  if (!way && schema.attributes[OWNER_ATTRIBUTE])
    return {
      path,
      todo: `Rename its attribute "${OWNER_ATTRIBUTE}", which is the name of the plugin’s own.`,
    };
  const options = {
    ...(schema.pluginOptions?.[PLUGIN_ID] as object | undefined),
    scoped: true,
    ...(way && way.length > 1 && { attribute: way.slice(0, -1).join('.') }),
    ...(isPublic && { public: true }),
  };
  const owner = {
    type: 'relation',
    // The Content-Type Builder rejects manyToOne in a single type.
    relation: schema.kind === 'singleType' ? 'oneToOne' : 'manyToOne',
    target: GROUP,
    // So that `populate=*` answers as before.
    private: true,
  };
  const changes: Change[] = [[['pluginOptions', PLUGIN_ID], options]];
  if (!way) changes.push([['attributes', OWNER_ATTRIBUTE], owner]);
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
  slug: string
): Array<FileEdit | ManualEdit> {
  const missing = {
    ...(!config.defaultOrganization && { defaultOrganization: slug }),
    ...(media && !config.media && { media }),
  };
  if (Object.keys(missing).length === 0) return [];
  const [path, values] = [pluginsFile(), { [PLUGIN_ID]: { config: missing } }];
  const before = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const empty = path.endsWith('.ts') ? 'export default {};\n' : 'module.exports = {};\n';
  const after = withValues(path, before.trim() ? before : empty, values);
  return [
    after ? { path, before, after } : { path, todo: ['Add:', ...linesOf(values)].join('\n') },
  ];
}

export function planEdits(
  app: Survey,
  choices: Choices,
  slug: string
): { edits: FileEdit[]; manual: ManualEdit[] } {
  const all = [
    ...choices.types.map((type) => schemaEdit(type, choices.public.includes(type))),
    ...configEdits(app, choices, slug),
  ];
  return {
    edits: all.filter((edit) => 'after' in edit),
    manual: all.filter((edit) => 'todo' in edit),
  };
}
