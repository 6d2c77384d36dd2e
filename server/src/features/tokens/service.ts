import { z } from 'zod';

import { atLeast, DEFAULT_ROLE, higher } from '../../common/roles';
import { documentId, parse, role as roleInput, rowId } from '../../core/api/input';
import { roleOver } from '../../core/context/access';
import { currentAccess } from '../../core/context/current-access';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { assertMayChange, assertPlatform } from '../../core/policy/authorize';
import { unlimited } from '../../core/policy/limits';
import { run } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import type { TokenBinding, TokenService } from '../../types';
import { lockGroup } from '../members/manage';
import { ownerOf, requireOrganization } from '../organizations/groups';
import { bindings, lockToken, replaceBinding, tokenNotFound } from './bindings';

const tokenInput = z.object({ token: rowId });
const bindInput = tokenInput.extend({
  userGroup: documentId,
  role: roleInput.default(DEFAULT_ROLE),
});

/** Also locks the token, so that its binding cannot change after this check. */
async function assertManagesToken(id: number): Promise<void> {
  const bindingOf = async (): Promise<TokenBinding | undefined> =>
    (await run<TokenBinding[]>(bindings().where('t.id', id)))[0];
  const seen = await bindingOf();
  const group = seen && (await lockGroup(seen.userGroup).catch(() => undefined));
  if (!group) throw tokenNotFound(id);
  await lockToken(id);
  // Staff may have changed the binding's group or role while this waited for the lock.
  const binding = await bindingOf();
  if (binding?.userGroup !== group.documentId) throw tokenNotFound(id);
  assertMayChange(await currentAccess(), ownerOf(group), higher('manager', binding.role));
}

export const token: TokenService = {
  bind: (input) =>
    atomically(async () => {
      const { token: id, userGroup, role } = parse(bindInput, input);
      assertPlatform(await currentAccess(), 'bind an API token');
      await lockGroup(userGroup);
      await replaceBinding(id, { userGroup, role });
    }),

  markPlatformWide: (input) =>
    atomically(async () => {
      assertPlatform(await currentAccess(), 'make an API token platform-wide');
      await replaceBinding(parse(tokenInput, input).token, { platformWide: true });
    }),

  unbind: (input) =>
    atomically(async () => {
      const { token: id } = parse(tokenInput, input);
      if (!(await currentAccess()).platform) await assertManagesToken(id);
      await replaceBinding(id);
    }),

  async list(input) {
    const { id: organization } = await requireOrganization(input.organization);
    const access = unlimited(await currentAccess());
    const rows = await run<Array<TokenBinding & { group: number }>>(
      bindings().whereIn('g.id', groupIdsIn(organization))
    );
    return rows.flatMap(({ group, ...binding }) =>
      atLeast(roleOver(access, { group, organization }), 'manager') ? [binding] : []
    );
  },
};
