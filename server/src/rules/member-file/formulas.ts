// A spreadsheet set to another separator starts a new cell at a semicolon, tab or line break too.
const CELL_START = String.raw`(^|[;\t\r\n])`;
const FORMULA = String.raw`(?=[\s"]*[=+\-@＝＋－＠])`;

const UNGUARDED = new RegExp(CELL_START + FORMULA, 'g');
const GUARDED = new RegExp(`${CELL_START}'${FORMULA}`, 'g');

/** Puts an apostrophe before whatever a spreadsheet would run as a formula. */
export const guardFormulas = (text: string): string => text.replace(UNGUARDED, "$1'");

export const unguardFormulas = (text: string): string => text.replace(GUARDED, '$1');
