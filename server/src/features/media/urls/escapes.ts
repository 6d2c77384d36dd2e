// A text may escape any punctuation in a URL: with backslashes as Markdown and JSON do, with
// percent signs inside another URL, or as an HTML entity. All these forms count as the same URL.

const hexOf = (mark: string): string => mark.charCodeAt(0).toString(16).toUpperCase();

/** The pattern of a punctuation mark, escaped or not. It needs the flag `i`. */
export function anyFormOf(mark: string): string {
  const [hex, decimal] = [hexOf(mark), mark.charCodeAt(0)];
  const plain = mark === '&' ? String.raw`&(?:amp;|(?!#?\w+;))` : `[${mark}]`;
  return String.raw`(?:%(?:25){0,2}${hex}|\\{1,4}u00${hex}|&#(?:x${hex}|0?${decimal});|\\{0,4}${plain})`;
}

const IN_PATHS = [...'/_-'].map((mark) => [mark, new RegExp(anyFormOf(mark), 'gi')] as const);

/** The text with the punctuation of paths unescaped. */
export const unescaped = (text: string): string =>
  /[%&\\]/.test(text)
    ? IN_PATHS.reduce((result, [mark, forms]) => result.replace(forms, mark), text)
    : text;

/** A punctuation mark, percent-encoded as many times as the first one in `sample` is. */
export function encodedLike(sample: string, mark: string): string {
  const [percent] = /^%(?:25)*/.exec(sample) ?? [];
  return percent ? percent + hexOf(mark) : mark;
}
