import { unique } from '../../../common/collections';

/** Strapi ends a file's hash at random. Before version 4 it could be random all through. */
const RANDOM_END = /(?:_([0-9a-f]{10})|(?:^|_)([0-9a-f]{32}))$/;
const LONGEST = 255;
/** A format's hash is the file's, behind the format's name, which may have underscores itself. */
const FORMAT_WORDS = 3;

/** Every hash that a file could have, if this text holds its address or that of one of its formats. */
export function hashesIn(text: string): string[] {
  const names = (text.match(/[\w-]+/g) ?? []).filter(
    (word) => word.length <= LONGEST && RANDOM_END.test(word)
  );
  return unique(
    unique(names).flatMap((name) => {
      const words = name.split('_');
      return words.slice(0, FORMAT_WORDS + 1).map((_, start) => words.slice(start).join('_'));
    })
  ).filter((hash) => RANDOM_END.test(hash));
}

/** What tells a file from all others, and stays when an import gives it a new id. */
export const randomEndOf = (hash: string): string | undefined =>
  RANDOM_END.exec(hash)?.slice(1).join('');

/** More than any format's name has, since a format that is missed here would be served to all. */
const MOST_WORDS = 8;

/** Every hash that the file stored under this name could have, or the file that it is a format of. */
export function hashesOfName(name: string): string[] {
  if (name.length > LONGEST || name.includes('\0')) return [];
  const dots = name.split('.');
  // No hash of Strapi's has a dot, and an extension has one. The rest is for files from elsewhere.
  const stems = unique([dots[0], dots.slice(0, -1).join('.'), name]);
  const withoutFormat = (words: string[]): string[] =>
    words.slice(0, MOST_WORDS + 1).map((_, start) => words.slice(start).join('_'));
  return unique(stems.flatMap((stem) => withoutFormat(stem.split('_')))).filter(
    (hash) => hash !== ''
  );
}

/** The same for a name that goes on after a hash, as that of a format which the app has added may. */
export function hashesWithin(name: string): string[] {
  const end = [...name.slice(0, LONGEST).matchAll(/_[0-9a-f]{10}(?=[_-])/g)].pop();
  return end ? hashesOfName(name.slice(0, end.index + end[0].length)) : [];
}
