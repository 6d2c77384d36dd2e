import type { Owner } from '../../../common/owner';
import { WRITE_ACTIONS, type WriteAction } from '../../../common/roles';
import { GROUP } from '../../../common/uids';
import type { Access } from '../../../core/context/access';
import { isViewing } from '../../../core/context/viewing';
import type { ScopedType } from '../../../core/plan/scoped-types';
import { mayWrite } from '../../../core/policy/authorize';

/**
 * What the admin panel offers for the entries of this owner. An entry that is owned through a
 * relation has no move of its own.
 */
export const allowedActions = (type: ScopedType, access: Access, owner: Owner): WriteAction[] =>
  (isViewing() ? [] : WRITE_ACTIONS).filter(
    (action) =>
      (action !== 'move' || type.parent === GROUP) && mayWrite(type, access, owner, action)
  );
