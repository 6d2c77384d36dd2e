import { isSystem } from '../../core/context/scope';
import { scopedType } from '../../core/plan/registry';
import { asksForType, currentRequest } from '../../strapi/app/request';
import { describeRoute } from '../../strapi/app/routes';
import { DOCUMENT_WRITES, type DocumentCall } from '../../strapi/patches/documents';
import { assertOneOrganization } from './caller/narrowing';

/** Whether a single type's route or GraphQL field acts on whichever entry Strapi finds first. */
function takesFirstEntry({ uid, action }: DocumentCall): boolean {
  const request = currentRequest();
  if (!request) return false;
  return action === 'findFirst'
    ? asksForType(request, uid)
    : DOCUMENT_WRITES.includes(action) && describeRoute(request.state.route).uid === uid;
}

/**
 * Each organization has its own entry of a single type, so the request must be for one
 * organization.
 */
export async function withOneOrganization(call: DocumentCall): Promise<unknown> {
  if (scopedType(call.uid)?.single && !isSystem() && takesFirstEntry(call))
    await assertOneOrganization(call.uid);
  return call.proceed();
}
