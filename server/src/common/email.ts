const MAX_LENGTH = 254;

export const normalizeEmail = (email: string): string =>
  email.trim().normalize('NFC').toLowerCase();

/** One plain address: nothing that a mailer could read as a second recipient or a new header. */
export function isEmail(email: string): boolean {
  const part = String.raw`[^\s\p{C}@,;:<>()[\]"\\]+`;
  return (
    email.length <= MAX_LENGTH && new RegExp(`^${part}@(?!\\.)${part}(?<!\\.)$`, 'u').test(email)
  );
}
