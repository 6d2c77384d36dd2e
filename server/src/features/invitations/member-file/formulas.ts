// A spreadsheet set to another separator starts a new cell at a semicolon, tab or line break too.
const CELL_START = String.raw`(?<=^|[;\t\r\n])`;
const SIGN = String.raw`[=+\-@＝＋－＠]`;

// Both patterns take linear time, because neither looks ahead past the next possible match.
const UNGUARDED = new RegExp(String.raw`${CELL_START}(?=(?:[^\S\t\r\n]|")*${SIGN})`, 'g');
const GUARDED = new RegExp(String.raw`${CELL_START}'(?=[\s"]*${SIGN})`, 'g');

/** Puts an apostrophe before whatever a spreadsheet would run as a formula. */
export const guardFormulas = (text: string): string => text.replace(UNGUARDED, "'");

export const unguardFormulas = (text: string): string => text.replace(GUARDED, '');
