import { z } from 'zod';

import { assertPlatform } from '../../isolation/caller/permit';
import { currentReach } from '../../isolation/caller/reach';
import { runUnscoped } from '../../isolation/caller/scope';
import { groupIdsIn, requireOrganization } from '../../isolation/directory/groups';
import { roleOver } from '../../rules/reach';
import { atLeast, DEFAULT_ROLE } from '../../rules/roles';
import { API_TOKEN, GROUP, TOKEN_BINDING } from '../../rules/uids';
import { refusal } from '../../strapi/app/errors';
import { host } from '../../strapi/app/host';
import { lockApp } from '../../strapi/database/locks/turns';
import { from, type Query, run, tableOf } from '../../strapi/database/sql';
import { atomically } from '../../strapi/database/transactions';
import type { TokenBinding, TokenService } from '../../types';
import { documentId, parse, role as roleInput, rowId } from '../input';
import { assertManages, lockGroup } from '../members/seats';

const tokenInput = z.object({ token: rowId });
const bindInput = tokenInput.extend({
  userGroup: documentId,
  role: roleInput.default(DEFAULT_ROLE),
});

const tokenNotFound = (id: number): Error =>
  refusal('NOT_FOUND', `There is no API token with the id ${id} that you manage. Check the id.`);

const bindings = (): Query =>
  from(`${tableOf(TOKEN_BINDING)} as b`)
    .join(`${tableOf(API_TOKEN)} as t`, 't.document_id', 'b.token')
    .join(`${tableOf(GROUP)} as g`, 'g.document_id', 'b.user_group')
    .select({
      token: 't.id',
      name: 't.name',
      userGroup: 'b.user_group',
      role: 'b.role',
      group: 'g.id',
    })
    .orderBy('t.id');

/** Bindings are closed to tenants, hence unscoped. */
function replaceBinding(id: number, binding?: object): Promise<void> {
  return runUnscoped(async () => {
    const { db } = host();
    const found: { documentId: string } | null = await db
      .query(API_TOKEN)
      .findOne({ select: ['documentId'], where: { id } });
    if (!found) throw tokenNotFound(id);
    await db.query(TOKEN_BINDING).deleteMany({ where: { token: found.documentId } });
    if (binding)
      await db.query(TOKEN_BINDING).create({ data: { ...binding, token: found.documentId } });
  });
}

/** One at a time, so that a token never ends up with two bindings. */
const serially = (fn: () => Promise<void>): Promise<void> => atomically(() => lockApp().then(fn));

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
