import { z } from 'zod';

import { atLeast, DEFAULT_ROLE } from '../../common/roles';
import { documentId, parse, role as roleInput, rowId } from '../../core/api/input';
import { roleOver } from '../../core/context/access';
import { currentReach } from '../../core/context/reach';
import { groupIdsIn } from '../../core/ownership/group-tree';
import { assertPlatform } from '../../core/policy/permit';
import { run } from '../../strapi/database/sql';
import type { TokenBinding, TokenService } from '../../types';
import { assertManages, lockGroup } from '../members/seats';
import { requireOrganization } from '../organizations/groups';
import { bindings, replaceBinding, serially, tokenNotFound } from './bindings';

const tokenInput = z.object({ token: rowId });
const bindInput = tokenInput.extend({
  userGroup: documentId,
  role: roleInput.default(DEFAULT_ROLE),
});

export const token: TokenService = {
  bind: (input) =>
    serially(async () => {
      const { token: id, userGroup, role } = parse(bindInput, input);
      assertPlatform(await currentReach(), 'bind an API token');
      await lockGroup(userGroup);
      await replaceBinding(id, { userGroup, role });
    }),

  markPlatformWide: (input) =>
    serially(async () => {
      assertPlatform(await currentReach(), 'make an API token platform-wide');
      await replaceBinding(parse(tokenInput, input).token, { platformWide: true });
    }),

  unbind: (input) =>
    serially(async () => {
      const { token: id } = parse(tokenInput, input);
      if (!(await currentReach()).platform) {
        const [binding] = await run<TokenBinding[]>(bindings().where('t.id', id));
        const group = binding && (await lockGroup(binding.userGroup).catch(() => undefined));
        if (!group) throw tokenNotFound(id);
        await assertManages(group, binding.role);
      }
      await replaceBinding(id);
    }),

  async list(input) {
    const { id: organization } = await requireOrganization(input.organization);
    const reach = await currentReach();
    const rows = await run<Array<TokenBinding & { group: number }>>(
      bindings().whereIn('g.id', groupIdsIn(organization))
    );
    return rows.flatMap(({ group, ...binding }) =>
      atLeast(roleOver(reach, { group, organization }), 'manager') ? [binding] : []
    );
  },
};
