// A spreadsheet set to another separator starts a new cell at a semicolon, tab or line break too.
const CELL_START = String.raw`(?<=^|[;\t\r\n])`;
// What leads up to a formula may span several such cells, each with an apostrophe of its own.
const FORMULA = String.raw`(?=(?:[\s"]|(?<=[\t\r\n])')*[=+\-@＝＋－＠])`;

const UNGUARDED = new RegExp(`${CELL_START}(?!')${FORMULA}`, 'g');
const GUARDED = new RegExp(`${CELL_START}'${FORMULA}`, 'g');

/** Puts an apostrophe before whatever a spreadsheet would run as a formula. */
export const guardFormulas = (text: string): string => text.replace(UNGUARDED, "'");

export const unguardFormulas = (text: string): string => text.replace(GUARDED, '');
