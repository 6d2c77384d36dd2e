import { GROUP, MEMBER_ROLE, PLUGIN_ID } from '../../../common/uids';
import { internals } from '../../host/host';
import { observe } from '../patch';
import { ENTITY_MANAGER, LIFECYCLES, methodName, part, VALIDATOR } from '../places';
import { SCOPE_MARK } from '../query-conditions';

export type RunAsStranger = <R>(fn: () => Promise<R>) => Promise<R>;

const ON_THE_WAY = [
  ...['documents', 'statements', 'commit'],
  methodName(part('db'), 'transaction'),
  methodName(LIFECYCLES, 'run'),
  ...['validateEntityCreation', 'validateEntityUpdate'].map((name) => methodName(VALIDATOR, name)),
  ...['createQueryBuilder', 'create', 'update', 'attachRelations', 'updateRelations'].map((name) =>
    methodName(ENTITY_MANAGER, name)
  ),
];

async function tryAsStranger(asStranger: RunAsStranger): Promise<string[]> {
  const strapi = internals();
  return strapi.db.transaction(async ({ trx, rollback }: any) => {
    const rows = strapi.db.query(MEMBER_ROLE);
    const { id, documentId } = await strapi.documents(MEMBER_ROLE).create({ data: {} });
    await strapi.documents(MEMBER_ROLE).update({ documentId, data: {} });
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

function explain(cause: unknown): never {
  throw new Error(
    `The start-up proof of strapi-plugin-tenancy could not write and read ${MEMBER_ROLE}, which it does ` +
      `outside any request: ${String(cause)}. If another plugin's middleware throws this, list "${PLUGIN_ID}" before it in config/plugins.`,
    { cause }
  );
}

/** Writes a row, tries to get at it as a stranger, and takes it all back. */
export async function proveRows(asStranger: RunAsStranger): Promise<string[]> {
  const reached = new Set<string>();
  const faults = await observe(
    ({ name, args, withPatch }) => {
      reached.add(name);
      // Neither the app's lifecycle hooks nor its required fields have any business with this row.
      if (name.startsWith(methodName(VALIDATOR, ''))) return Promise.resolve(args[1]);
      return name === methodName(LIFECYCLES, 'run') ? Promise.resolve(new Map()) : withPatch();
    },
    () => tryAsStranger(asStranger).catch(explain)
  );
  const missed = ON_THE_WAY.filter((name) => !reached.has(name));
  return [...faults, ...missed.map((name) => `not called: ${name}`)];
}
