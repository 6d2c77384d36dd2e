import { isDocumentId } from '../../common/ids';
import type { OwnedType } from '../plan/scoped-types';
import { uniqueClaims } from '../ownership/unique-claims';
import { componentsBelow } from '../../strapi/host/components';
import { schemaOf } from '../../strapi/host/host';
import { needsLocks } from '../../strapi/database/locks/held';
import { lockNames } from '../../strapi/database/locks/slots';
import { currentTransaction } from '../../strapi/database/sql';
import type { Validation } from '../../strapi/hooks/documents';
import { currentReach } from '../context/reach';
import { readHeld } from '../ownership/holds';
import { uniqueAttributes } from '../ownership/taken-values';
import { versionsAround, versionsOf } from '../ownership/versions';
import { countingCopiedLinks, uniquenessDomain } from '../read/conditions';
import { isGoverned } from '../policy/rules';
import { ownedType } from '../plan/registry';
import { actionOn, documentAction } from './action';
import { firstParent, namedParent } from './owner-writes';
import { isWriteChecked } from './suspension';

const hasUniqueValues = (uid: string): boolean =>
  [uid, ...componentsBelow(uid)].some((model) => uniqueAttributes(model).length > 0);

/** The organization that the entry will be in. */
async function destination(type: OwnedType, { data, entity }: Validation): Promise<number | null> {
  const [existing] = await readHeld(type.uid, 'change', async () => {
    if (entity) return versionsAround(type.uid, [entity.id]);
    return isDocumentId(data.documentId) ? versionsOf(type.uid, [data.documentId]) : [];
  });
  const parent = await (existing
    ? namedParent(type, data, existing.documentId)
    : firstParent(type, data));
  return (parent?.versions[0] ?? existing)?.organization ?? null;
}

/** Strapi's own unique checks run as usual, but see the organization instead of the caller's reach. */
async function validate(validation: Validation): Promise<unknown> {
  const { uid, proceed } = validation;
  // Strapi lets a draft be incomplete, and a sender cannot come back to complete theirs.
  const draft = validation.draft && !actionOn(uid)?.submitted;
  const type = ownedType(uid);
  if (!type)
    return isGoverned(uid)
      ? uniquenessDomain.run({ uid, organization: 'all' }, proceed)
      : proceed();
  const trusted = actionOn(uid)?.copying === true;
  const check = (): Promise<unknown> => proceed({ attribute: type.attribute, trusted, draft });
  if (draft || !hasUniqueValues(uid) || !(await currentTransaction())) return check();
  const organization = await destination(type, validation);
  const stored = { uid, data: validation.data, isNew: !validation.entity };
  if (needsLocks()) await lockNames(organization, uniqueClaims(stored, schemaOf));
  const action = actionOn(uid);
  if (action) action.uniqueIn = organization;
  return uniquenessDomain.run({ uid, organization }, check);
}

/** Strapi's error repeats what it refused, and a copy holds links that the caller cannot see. */
async function withoutLinks(error: {
  details?: { errors?: Array<{ value?: unknown }> };
}): Promise<never> {
  if (!(await currentReach()).everything)
    for (const item of error.details?.errors ?? [])
      if (typeof item.value === 'object' && item.value !== null) delete item.value;
  throw error;
}

export function aroundValidation(validation: Validation): Promise<unknown> {
  if (!isWriteChecked(validation.uid)) return validation.proceed();
  const run = (): Promise<unknown> => validate(validation);
  return documentAction.get()?.copying
    ? countingCopiedLinks.run(true, run).catch(withoutLinks)
    : run();
}
