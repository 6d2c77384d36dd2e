import { archiveOf, BULK, doomed, exported, given } from './support';

export const commands = {
  'command audit': [BULK],
  'command repair': [BULK],
  'command export': [BULK, (w) => given('acme', archiveOf(w))],
  'command import': [BULK, async (w) => given((await exported(w)).file, '--copy', '--dry-run')],
  'command purge': [BULK, (w) => doomed(w, (_, slug) => given(slug, '--confirm', slug))],
  'command detach': [
    BULK,
    (w) => doomed(w, (_, slug) => given(slug, '--to', `sqlite:${slug}.db`, '--files', slug)),
  ],
};
