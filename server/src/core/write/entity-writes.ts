import { isRecord } from '../../common/collections';
import { accountKindOf, FILE, GROUP, ORGANIZATION } from '../../common/uids';
import { matchingIds } from '../../strapi/app/entries';
import { isComponent } from '../../strapi/host/host';
import { isKeepingLinks } from '../../strapi/database/marks';
import type { Call, QueryParams, WriteMethod } from '../../strapi/hooks/entity-manager';
import { assertAdmitted } from '../policy/permit';
import { currentReach } from '../context/reach';
import { currentScope } from '../context/scope';
import { ownAccounts } from '../context/own-account';
import {
  assertKeepsPrivateComponent,
  assertKeepsPrivateValues,
} from '../../features/organizations/platform-fields';
import { duringUpload } from '../../features/media/uploads/leftovers';
import { queriedComponent } from '../read/lookups';
import { areAccountsIsolated } from '../policy/rules';
import { ownedType } from '../plan/registry';
import { documentAction, noteWritten, writingMany } from './action';
import { createManyPlaced } from './bulk-inserts';
import { assertColumnLinksStayInside, columnLinksSetBy } from './column-links';
import { inTurn } from './in-turn';
import { inheritHiddenLinks } from './locale-copies';
import { createOwned } from './new-rows';
import { notingTexts } from '../../features/media/text-writes';

async function updateManyLinked({ uid, params, proceed }: Call<WriteMethod>): Promise<unknown> {
  const attributes = isRecord(params.data) ? columnLinksSetBy(uid, [params.data]) : [];
  if (attributes.length === 0) return proceed();
  const ids = await matchingIds(uid, params.where);
  const result = await proceed();
  await assertColumnLinksStayInside(uid, ids, attributes);
  return result;
}

/** No entry holds them yet, so only their creator finds them. */
async function createComponents({ uid, proceed }: Call<WriteMethod>): Promise<unknown> {
  const result = (await proceed()) as { count: number; ids: number[] };
  // MySQL reports only the first id, which the others follow.
  const { count, ids } = result;
  for (let index = 0; index < count; index += 1)
    noteWritten(uid, ids.length === count ? ids[index] : ids[0] + index);
  return result;
}

/** A stranger's update would find no row, and the app's code would take that for success. */
async function assertIsNoStranger({ uid, method }: Call<WriteMethod>): Promise<void> {
  if (method.startsWith('create') || isKeepingLinks()) return;
  const [kind, scope] = [accountKindOf(uid), currentScope()];
  const isClosed = kind
    ? areAccountsIsolated(kind, scope) && ownAccounts(kind, scope).length === 0
    : ownedType(uid) !== undefined;
  if (isClosed) assertAdmitted(await currentReach());
}

async function write(call: Call<WriteMethod>): Promise<unknown> {
  const { uid, method } = call;
  const type = ownedType(uid);
  await assertIsNoStranger(call);
  if (uid === ORGANIZATION && method.startsWith('update'))
    await assertKeepsPrivateValues(call.params);
  if (isComponent(uid)) await assertKeepsPrivateComponent(call);
  if (method === 'create' && !isComponent(uid))
    return inheritHiddenLinks(call, await (type ? createOwned(call) : call.proceed()));
  if (method === 'createMany' && isComponent(uid)) return createComponents(call);
  if (method === 'createMany' && type) return createManyPlaced(call, [type.attribute]);
  if (method === 'createMany' && uid === GROUP)
    return createManyPlaced(call, ['organization', 'parent']);
  const proceed = (): Promise<unknown> =>
    method === 'updateMany' ? updateManyLinked(call) : call.proceed();
  return method.endsWith('Many') && (type?.library || type?.inherit)
    ? writingMany.run(true, proceed)
    : proceed();
}

const withParams = (call: Call<WriteMethod>, params: QueryParams): Call<WriteMethod> => ({
  ...call,
  params,
  proceed: (next = params) => call.proceed(next),
});

function writeInTurn(sent: Call<WriteMethod>): Promise<unknown> {
  const { uid } = sent;
  return inTurn(ownedType(uid), sent.params, (params) => {
    const call = withParams(sent, params);
    const proceed = (): Promise<unknown> => notingTexts(call, () => write(call));
    return isComponent(uid) && !documentAction.get() && !isKeepingLinks()
      ? queriedComponent.run({ uid }, proceed)
      : proceed();
  });
}

export const aroundWrite = (call: Call<WriteMethod>): Promise<unknown> =>
  call.uid === FILE && call.method === 'create'
    ? duringUpload(() => writeInTurn(call))
    : writeInTurn(call);
