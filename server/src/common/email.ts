const MAX_LENGTH = 254;

export const normalizeEmail = (email: string): string =>
  email.trim().normalize('NFC').toLowerCase();

/** Accepts one plain email address, with nothing that could add a recipient or a mail header. */
export function isEmail(email: string): boolean {
  const part = String.raw`[^\s\p{C}@,;:<>()[\]"\\]+`;
  return (
    email.length <= MAX_LENGTH && new RegExp(`^${part}@(?!\\.)${part}(?<!\\.)$`, 'u').test(email)
  );
}
