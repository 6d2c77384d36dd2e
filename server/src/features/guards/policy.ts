import { isDocumentId } from '../../common/ids';
import type { PolicyContext } from '../../core/api/policy-context';
import { noAccess } from '../../core/policy/authorize';
import { host, schemaOf } from '../../strapi/host/host';
import type { GuardOptions } from '../../types';
import { enterGuard } from './declarations';

export async function isSameUserGroup(
  { state, params, args }: PolicyContext,
  options: GuardOptions
): Promise<true> {
  const uid = await enterGuard(state.route, options);
  if (schemaOf(uid)?.kind === 'singleType') return true;
  const documentId = params?.id ?? params?.documentId ?? args?.documentId;
  if (isDocumentId(documentId) && (await host().db.query(uid).count({ where: { documentId } })) > 0)
    return true;
  throw noAccess();
}
