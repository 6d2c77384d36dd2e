/** The letters that Unicode does not take apart into a plain one and a mark. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ł: 'l',
  ı: 'i',
  ς: 'σ',
  '’': "'",
};

const folded = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase()
    .replace(/[^ -~]/g, (letter) => PLAIN[letter] ?? letter);

/** A test for whether a text contains the search, whatever the accents and case of either. */
export function matcherFor(search: string): (text: unknown) => boolean {
  const wanted = folded(search.trim());
  return (text) => wanted === '' || (typeof text === 'string' && folded(text).includes(wanted));
}
