import { parseArgs } from 'node:util';

const { values } = parseArgs({
  options: Object.fromEntries([
    ...['short', 'mariadb', 'hand-written', 'media-only'].map((name) => [
      name,
      { type: 'boolean' },
    ]),
    ...['organizations', 'only'].map((name) => [name, { type: 'string' }]),
  ]),
  allowPositionals: true,
});

export const OPTIONS = {
  client: values.mariadb ? 'mysql' : 'postgres',
  organizations: Number(values.organizations ?? (values.short ? 100 : 1000)),
  /** The share of the turns that a request gets in each round. */
  effort: values.short ? 0.4 : 1,
  sides: ['plugin', 'alone', ...(values['hand-written'] ? ['handWritten'] : [])],
  only: new RegExp(values.only ?? ''),
  mediaOnly: values['media-only'],
};
