import { currentAccess } from '../../core/context/current-access';
import { scopedType } from '../../core/plan/registry';
import { createStepSlot } from '../../strapi/host/context';
import type { DocumentCall } from '../../strapi/patches/documents';

// Strapi reads and populates drafts unless told otherwise, and much code relies on that just to find
// an entry. For whoever may read only its published version, the entry would seem not to exist.

/** Set while a read that names no status gets published versions. */
export const inPlaceOfDrafts = createStepSlot<true>();

/** Has a read of a public type that names no status find published versions where drafts are closed. */
export async function withDefaultStatus(call: DocumentCall): Promise<unknown> {
  const type = scopedType(call.uid);
  if (
    !type?.public ||
    !['findOne', 'findFirst', 'findMany', 'count'].includes(call.action) ||
    call.params.status !== undefined
  )
    return call.proceed();
  const { named, grants, platform } = await currentAccess();
  if (!named || platform) return call.proceed();

  const published = (): Promise<unknown> =>
    inPlaceOfDrafts.run(true, () => call.proceed({ ...call.params, status: 'published' }));
  if (!grants.has(named.id)) return published();
  // A member's lists stay those of their drafts, but a single entry may be another group's.
  const found = await call.proceed();
  return found === null && type.draftAndPublish ? published() : found;
}
