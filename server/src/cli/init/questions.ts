import { createInterface } from 'node:readline';

import type { SetupInput } from '../../types';
import type { Survey, SurveyedType } from './survey';

export interface Flags {
  name?: string;
  slug?: string;
  types?: string;
  public?: string;
  media?: string;
  users?: string;
  yes?: boolean;
  dataOnly?: boolean;
}

export interface Choices extends Pick<SetupInput, 'name' | 'slug' | 'users'> {
  /** The types whose schemas change: those to scope, and scoped ones to make public. */
  types: SurveyedType[];
  public: SurveyedType[];
  media: boolean;
}

export const USER_ROLES = ['member', 'viewer', 'none'] as const;

/** Gives the answer, or the proposal for an empty one. */
type Ask = (question: string, proposal: string) => Promise<string>;

export function askerFor({ yes }: Flags): Ask {
  let lines: AsyncIterator<string> | undefined;
  return async (question, proposal) => {
    if (yes) return proposal;
    lines ??= createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
    process.stderr.write(`\n${question}\n[${proposal}] `);
    const { done, value } = await lines.next();
    if (!done) return value.trim() || proposal;
    throw new Error('The input ended before the questions did. Give --yes to take the proposals.');
  };
}

const listed = (types: SurveyedType[]): string =>
  types.map(({ name }) => name).join(', ') || 'none';

function oneOf<Choice extends string>(answer: string, choices: readonly Choice[]): Choice {
  const found = choices.find((choice) => choice.startsWith(answer.toLowerCase()));
  if (found) return found;
  throw new Error(`"${answer}" is none of: ${choices.join(', ')}. Nothing was changed.`);
}

function typesNamed(answer: string, among: SurveyedType[]): SurveyedType[] {
  const names = answer === 'none' ? [] : answer.split(/[\s,]+/).filter(Boolean);
  const isNamed = (type: SurveyedType, name: string): boolean =>
    [type.name, type.uid].includes(name);
  const unknown = names.find((name) => !among.some((type) => isNamed(type, name)));
  if (!unknown) return among.filter((type) => names.some((name) => isNamed(type, name)));
  throw new Error(`"${unknown}" is none of these types: ${listed(among)}. Nothing was changed.`);
}

/** A flag answers its question. Once a type is scoped, those left shared are taken to be meant so. */
export async function choose(app: Survey, flags: Flags, ask: Ask): Promise<Choices> {
  const isFirst = !app.types.some(({ scoped }) => scoped);
  const shared = app.types.filter(({ scoped }) => !scoped);
  const name =
    flags.name ??
    (app.hasOrganization
      ? undefined
      : await ask('What is the first organization called?', app.appName));

  const proposed = isFirst ? shared.filter(({ visitorsWrite }) => !visitorsWrite) : [];
  const which = `Which types belong to a tenant? The others stay shared. There are: ${listed(shared)}.`;
  const named = typesNamed(
    flags.types ?? (shared.length > 0 ? await ask(which, listed(proposed)) : 'none'),
    app.types
  );
  const types = named.filter(({ scoped }) => !scoped);

  const read = listed(types.filter(({ visitorsRead }) => visitorsRead));
  const open =
    flags.public ??
    (types.length > 0
      ? await ask('Which of them may visitors read, once published?', read)
      : 'none');
  const media = app.config.media
    ? 'yes'
    : (flags.media ??
      (await ask(
        'Should each tenant have its own media library? (yes, no)',
        isFirst && !app.visitorsUpload ? 'yes' : 'no'
      )));
  const needed = isFirst && types.some(({ usersHaveAccess }) => usersHaveAccess);
  const users =
    flags.users ??
    (await ask(
      'Which role do the existing registered users get? With none, they read only what visitors do. (member, viewer, none)',
      needed ? 'member' : 'none'
    ));
  const opened = typesNamed(
    open,
    app.types.filter((type) => type.scoped || named.includes(type))
  );
  return {
    name,
    slug: flags.slug,
    types: [...types, ...opened.filter(({ scoped, isPublic }) => scoped && !isPublic)],
    public: opened,
    media: oneOf(media, ['yes', 'no']) === 'yes',
    users: oneOf(users, USER_ROLES),
  };
}
