/**
 * What today's code no longer offers as a list in `tests/fixtures/interface` has it. Each entry is
 * the release that breaks it, the title of its upgrade step in CHANGELOG.md, and the start of the
 * line that `interface.test.ts` prints.
 */
export const ACCEPTED_BREAKS = [
  ['0.3.0', 'Files have owners', 'config > media > default was "false"'],
  ['0.3.0', 'Files are private', 'config > privateFiles > default was "false"'],
  ['0.3.0', 'People are isolated', 'config > users > default was "false"'],
  ['0.3.0', 'Email addresses are for managers', 'types > Member.email can now be null'],
  ['0.3.0', 'Jobs need a scope', 'config > strict > default was "false"'],
  ['0.3.0', 'Every type says whether it is scoped', 'typeOptions > scoped > default was "false"'],
  ['0.3.0', 'Route guards scope their types', "types > FindingCode can no longer be 'UNGUARDED_"],
  ['0.3.0', 'Email addresses are for managers', 'types > Member.email can now be null'],
];
