// Each case is `name: [job, call]`. Text after ", " in a name tells variants apart.
//
// A call is an object, or a function of the world that prepares one and is not timed. For a route
// it has `as`, `query`, `data` and the path's parameters; for a service `as` and `args`; for a
// command `args`; and for code in a tenant's request `code` and `args`.
import { activity } from './activity';
import { commands } from './commands';
import { contentApi } from './content-api';
import { downloads } from './downloads';
import { panel } from './panel';
import { roles } from './roles';
import { services } from './services';
import { viewAs } from './view-as';
import { webhooks } from './webhooks';
import { writes } from './writes';

export const CASES = {
  ...contentApi,
  ...panel,
  ...activity,
  ...downloads,
  ...roles,
  ...viewAs,
  ...webhooks,
  ...services,
  ...commands,
  ...writes,
};

const EXCUSED = {
  'command verify': 'It works in an empty scratch database, whatever the app holds.',
  'detachment.run':
    'Only the command can start the app on the new database, so "command detach" calls it.',
};

/** What has neither a case nor an excuse. It takes the lists of `tests/release/interface`. */
export function withoutCase({ routes, services, commands }) {
  const known = Object.keys({ ...CASES, ...EXCUSED }).map((name) => name.split(', ')[0]);
  return [
    ...Object.keys(routes).map((route) => route.replace('/multi-tenant', '')),
    ...Object.entries(services).flatMap(([name, all]) => all.map((method) => `${name}.${method}`)),
    ...Object.keys(commands).map((name) => `command ${name}`),
  ].filter((name) => !known.includes(name));
}
