/**
 * The encodings in which spreadsheets save CSV, depending on the system's language. The first is
 * the fallback.
 */
export const CODE_PAGES = [
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'windows-1253',
  'windows-1254',
  'windows-1255',
  'windows-1256',
  'windows-1257',
  'windows-1258',
  'windows-874',
  'shift_jis',
  'gbk',
  'big5',
  'euc-kr',
  'macintosh',
  // For a file with a stray byte in it.
  'utf-8',
] as const;

export type CodePage = (typeof CODE_PAGES)[number];

/** Decodes as a stream, because some Node versions otherwise read windows-1252 as Latin-1. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Detects UTF-16 by its byte-order mark, or else by the zero byte beside each ASCII character. */
function utf16Of(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const start = bytes.subarray(0, 1024);
  const zerosAt = (parity: number): number =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(odd - even) * 8 <= start.length) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Decodes a UTF-8 or UTF-16 file. Returns undefined for any other, whose encoding is unknown. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  const utf16 = utf16Of(bytes);
  if (utf16) return decodeAs(bytes, utf16);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
