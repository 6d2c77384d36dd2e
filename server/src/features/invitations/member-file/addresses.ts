import addressparser from 'nodemailer/lib/addressparser/index.js';

import { isEmail } from '../../../common/email';
import { MAX_FILE_ROWS, MAX_LIST_LENGTH } from './limits';

const unquoted = (text: string): string => text.replace(/^['‘’]([^]*)['‘’]$/, '$1');

/** Takes `Ada <ada@example.com>` and `mailto:ada@example.com`, as mail programs copy them. */
export const addressIn = (cell: string): string =>
  unquoted(/^[^<@]*<([^<>]+)>$/.exec(cell)?.[1] ?? cell).replace(/^mailto:/i, '');

export const holdsAddress = (cell: string): boolean => isEmail(addressIn(cell));

/** The parser's time grows with the square of a word's length, and of the number of parts. */
export const couldBeList = (text: string): boolean =>
  text.length <= MAX_LIST_LENGTH &&
  text.split(/[\s,;]/).every((word) => word.length <= (word.includes('@') ? 400 : 80)) &&
  asHeader(text).split(/[,;:\n]/).length <= 3 * MAX_FILE_ROWS;

/** People also part addresses with spaces and tabs, which a mail header never does. */
const asHeader = (line: string): string =>
  line
    .replace(/mailto:/gi, '')
    .replace(/[\t|、，；]|(?<=>) /g, ',')
    .replace(/(?<=@[^\s"<>]{1,255}) +(?=[^\s"<>()]{1,64}@)/g, ',');

/** A long line is parsed in pieces, which end after an address where they can. */
const PIECE = /.{0,5000}(?:$|@[^,;]{1,300}[,;])|.{1,5000}/gs;

const ADDRESS_LIKE = /[^\s"'<>(),;:@]{1,64}@[^\s"'<>(),;:@]{1,255}/g;

/**
 * The recipients in a line that was copied from a mail program. The parser skips what it cannot
 * place, so words beside a bare address stay with it, and a line that lost an address stays whole.
 */
export function itemsIn(line: string): string[] {
  const header = asHeader(line);
  const entries = (header.match(PIECE) ?? []).flatMap((piece) =>
    addressparser(piece, { flatten: true })
  );
  const addressesIn = (text: string): string[] => text.match(ADDRESS_LIKE) ?? [];
  const placed = new Set(
    entries.flatMap(({ name, address }) =>
      addressesIn(name.includes('<') ? address : `${name} ${address}`)
    )
  );
  if (addressesIn(header).some((address) => !placed.has(address))) return [line];

  const marked = new Set(
    header.match(/<[^<>]*>|\([^()@]*\)/g)?.map((part) => part.slice(1, -1).trim())
  );
  return entries
    .map(({ name, address }) =>
      address && (marked.has(address) || marked.has(name)) ? address : `${name} ${address}`.trim()
    )
    .map(unquoted)
    .filter(Boolean);
}
