import { factories } from '@strapi/strapi';

import { GROUP } from '../../common/uids';
import { parse, rowId } from '../../core/api/input';
import { currentAccess } from '../../core/context/current-access';
import type { UserGroupMethods } from '../../types';
import { groupsIn } from './groups';

const methods: UserGroupMethods = {
  async findAllowed(userId) {
    const caller = { kind: 'user' as const, id: parse(rowId, userId) };
    const { grants } = await currentAccess({ caller, accountsOpen: false });
    const ids: number[][] = [];
    for (const [organization, { role, groups }] of grants) {
      ids.push(
        role === 'owner' ? (await groupsIn(organization)).map(({ id }) => id) : [...groups.keys()]
      );
    }
    return ids.flat().sort((a, b) => a - b);
  },
};

export const userGroup: unknown = factories.createCoreService(GROUP, () => ({ ...methods }));
