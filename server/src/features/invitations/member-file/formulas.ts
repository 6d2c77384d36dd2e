// A spreadsheet set to another separator starts a new cell at a semicolon, tab or line break too.
const CELL_START = String.raw`(?<=^|[;\t\r\n])`;
const SIGN = String.raw`[=+\-@＝＋－＠]`;

// Each looks ahead no further than the next place where it could match, so both take linear time.
const UNGUARDED = new RegExp(String.raw`${CELL_START}(?=(?:[^\S\t\r\n]|")*${SIGN})`, 'g');
const GUARDED = new RegExp(String.raw`${CELL_START}'(?=[\s"]*${SIGN})`, 'g');

/** Puts an apostrophe before whatever a spreadsheet would run as a formula. */
export const guardFormulas = (text: string): string => text.replace(UNGUARDED, "'");

export const unguardFormulas = (text: string): string => text.replace(GUARDED, '');
