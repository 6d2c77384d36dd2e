import { assertPlatform } from '../../isolation/caller/permit';
import { currentReach } from '../../isolation/caller/reach';
import { API_TOKEN, TOKEN_BINDING } from '../../rules/uids';
import { hasAdminTokens } from '../../strapi/app/credentials';
import { refusal } from '../../strapi/app/errors';
import { from, run, tableOf } from '../../strapi/database/sql';
import type { BindableToken } from '../../types/screens';
import type { TokenBinding } from '../../types/services';
import { getService } from '../get-service';
import { currentGrant } from './reached';

export const boundTokens = async (): Promise<TokenBinding[]> =>
  getService('token').list({ organization: (await currentGrant()).organization.documentId });

/** Content API tokens with no binding. Plain SQL, as bindings are closed to every request. */
export async function unboundTokens(): Promise<BindableToken[]> {
  assertPlatform(await currentReach(), 'list API tokens');
  return run(
    from(`${tableOf(API_TOKEN)} as t`)
      .leftJoin(`${tableOf(TOKEN_BINDING)} as b`, 'b.token', 't.document_id')
      .select({ token: 't.id', name: 't.name' })
      .whereNull('b.id')
      .where(
        (kinds) => hasAdminTokens() && kinds.whereNull('t.kind').orWhere('t.kind', 'content-api')
      )
      .orderBy('t.name')
  );
}

/** The service lets staff unbind any token, but this route speaks for one organization. */
export async function unbindToken(id: string): Promise<void> {
  const bound = (await boundTokens()).find(({ token }) => String(token) === id);
  if (!bound)
    throw refusal('NOT_FOUND', 'No API token with this id is bound to a group that you manage.');
  await getService('token').unbind({ token: bound.token });
}
