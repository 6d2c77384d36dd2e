import { z } from 'zod';

import { documentId, parse, rowId } from '../../core/api/input';
import { runIn } from '../../core/context/scope';
import type { ScopeService } from '../../types';
import { scope } from '../scope/service';
import { withoutWrites } from './read-only';
import { openView } from './view';

const target = z.strictObject({
  viewAs: z.union([z.strictObject({ user: rowId }), z.strictObject({ adminUser: rowId })], {
    error: 'Expected exactly one of user and adminUser, with an id',
  }),
  organization: documentId,
});

const plainRunAs = scope.runAs;

/** Adds the target `viewAs` to the scope service's `runAs`. */
export const runAs: ScopeService['runAs'] = async (who, fn) => {
  if (!Object.hasOwn(who ?? {}, 'viewAs')) return plainRunAs(who, fn);
  const { viewAs, organization } = parse(target, who);
  const member =
    'user' in viewAs
      ? { kind: 'user' as const, id: viewAs.user }
      : { kind: 'adminUser' as const, id: viewAs.adminUser };
  const { view } = await openView({ ...member, organization });
  const caller = { ...member, viewAs: view };
  return runIn({ caller, tenantId: view.organization, accountsOpen: false }, () =>
    withoutWrites(fn)
  );
};
