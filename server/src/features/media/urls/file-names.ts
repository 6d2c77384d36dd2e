import { unique } from '../../../common/collections';

/**
 * Strapi ends a file's hash with random characters. Before version 4, the whole hash could be
 * random.
 */
const RANDOM_END = /(?:_([0-9a-f]{10})|(?:^|_)([0-9a-f]{32}))$/;
const LONGEST = 255;
/**
 * A format's hash is the format's name and then the file's hash. The name may contain underscores.
 */
const FORMAT_WORDS = 3;

/**
 * Every hash that a file could have, if this text contains its URL or that of one of its formats.
 */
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

/** The part of a hash that identifies a file, even after an import has given the file a new id. */
export const randomEndOf = (hash: string): string | undefined =>
  RANDOM_END.exec(hash)?.slice(1).join('');

/**
 * More words than any format's name has, because a format that is missed here would be served to
 * anyone.
 */
const MOST_WORDS = 8;

/** Every hash that a file could have, if it or one of its formats is stored under this name. */
export function hashesOfName(name: string): string[] {
  if (name.length > LONGEST || name.includes('\0')) return [];
  const dots = name.split('.');
  // Strapi's hashes have no dot, and an extension has one. The other two stems are for files from
  // elsewhere.
  const stems = unique([dots[0], dots.slice(0, -1).join('.'), name]);
  const withoutFormat = (words: string[]): string[] =>
    words.slice(0, MOST_WORDS + 1).map((_, start) => words.slice(start).join('_'));
  return unique(stems.flatMap((stem) => withoutFormat(stem.split('_')))).filter(
    (hash) => hash !== ''
  );
}

/** Like `hashesOfName`, for a name that continues after the hash, as an app's own format may. */
export function hashesWithin(name: string): string[] {
  const end = [...name.slice(0, LONGEST).matchAll(/_[0-9a-f]{10}(?=[_-])/g)].pop();
  return end ? hashesOfName(name.slice(0, end.index + end[0].length)) : [];
}
