import { GROUP, MEMBER_ROLE } from '../../rules/uids';
import { internals } from '../app/host';
import { SCOPE_MARK } from './query-builder';
import { type Hook, HOOKS, hookTrace } from './trace';

type RunAsStranger = <R>(fn: () => Promise<R>) => Promise<R>;

export const hooksFailed = (faults: string[]): Error =>
  new Error(
    `strapi-plugin-tenancy refuses to serve, because its hooks into Strapi did not take effect ` +
      `(${faults.join('; ')}). Use a Strapi version within the plugin’s peer range, and check ` +
      'for a plugin or app code that replaces the same parts of Strapi.'
  );

/** Writes a row, tries to get at it as a stranger, and takes it all back. */
async function tryAsStranger(asStranger: RunAsStranger): Promise<string[]> {
  const strapi = internals();
  return strapi.db.transaction(async ({ trx, rollback }: any) => {
    const rows = strapi.db.query(MEMBER_ROLE);
    const { id } = await strapi.documents(MEMBER_ROLE).create({ data: {} });
    const faults: string[] = [];
    if (await asStranger(() => rows.findOne({ where: { id } })))
      faults.push('a hidden row was read');

    const statements: string[] = [];
    trx.on('query', ({ sql }: any) => statements.push(sql));
    await asStranger(() =>
      strapi.db.query(GROUP).findMany({ where: { id: 0, organization: { name: '' } } })
    );
    const marks = statements.map((sql) => sql.split(SCOPE_MARK).length - 1);
    if (!marks.includes(2)) faults.push('a join was not restricted');

    await rollback();
    return faults;
  });
}

/** Stops start-up unless Strapi really goes through every hook. */
export async function proveHooks(asStranger: RunAsStranger): Promise<void> {
  const strapi = internals();
  const seen = new Set<Hook>();
  const faults = await hookTrace.run(seen, async () => {
    const request = { state: { route: { config: { auth: false } } }, get: () => '' };
    await strapi.get('auth').authenticate(request, async () => undefined);
    await strapi.contentAPI.validate.input({}, strapi.getModel(GROUP));
    return tryAsStranger(asStranger);
  });
  faults.push(...HOOKS.filter((hook) => !seen.has(hook)).map((hook) => `not called: ${hook}`));
  if (faults.length > 0) throw hooksFailed(faults);
}
