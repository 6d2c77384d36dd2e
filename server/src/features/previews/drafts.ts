import intersection from 'lodash/intersection.js';

import { onlyOrganization } from '../../core/context/access';
import { bypass } from '../../core/context/bypass';
import type { Scope } from '../../core/context/caller';
import { currentAccess } from '../../core/context/current-access';
import type { TenantSelector } from '../../core/context/selector';
import { scopedTypes } from '../../core/plan/registry';
import type { Clause, Rule } from '../../core/policy/clauses';
import { ruleFor } from '../../core/policy/rule';
import { readableLocalesOf } from '../../strapi/app/admin-roles';
import { stillPasses } from '../../strapi/app/credentials';
import { appLocales, isLocalized } from '../../strapi/app/locales';
import type { RequestContext } from '../../strapi/app/request';
import { refusal } from '../../strapi/host/errors';
import { LIFETIME_MINUTES, type Preview, PREVIEW_HEADER, previewIn } from './token';

/**
 * The drafts of public types that the editor may read at this moment, both by their groups and by
 * their admin role. Undefined if they have lost their account or their membership.
 */
async function draftsFor({
  editor,
  organization,
}: Preview): Promise<Map<string, Rule> | undefined> {
  const scope: Scope = {
    caller: { kind: 'adminUser', id: editor },
    tenantId: organization,
    accountsOpen: false,
  };
  const access = await currentAccess(scope);
  if (access.refusal || !(await stillPasses({ kind: 'adminUser', id: editor }, { actions: [] })))
    return undefined;
  const [readable, all] = [await readableLocalesOf(editor), await appLocales()];
  const drafts = new Map<string, Rule>();
  for (const { uid } of scopedTypes().filter((type) => type.public && type.draftAndPublish)) {
    const locales = readable(uid, all);
    const asDrafts = ({ organizations, groups, status, locales: own = all }: Clause): Rule =>
      organizations && !status
        ? [
            {
              organizations,
              groups,
              status: 'draft',
              ...(isLocalized(uid) && { locales: intersection(locales, own) }),
            },
          ]
        : [];
    if (locales.length > 0) drafts.set(uid, ruleFor(uid, scope, access, 'read').flatMap(asDrafts));
  }
  return drafts;
}

/** Lets the token name its organization, if the request names no other. */
export function withPreviewed(selector: TenantSelector, { request }: Scope): TenantSelector {
  const token = (request as RequestContext | undefined)?.get(PREVIEW_HEADER);
  const preview = token && !selector.isRequired && previewIn(token);
  if (!preview) return selector;
  const last = { by: 'documentId', value: preview.organization };
  return { ...selector, identifiers: [...selector.identifiers, last] };
}

/** Opens the drafts for a content API request that has a preview token. */
export async function openDrafts(request: RequestContext): Promise<void> {
  const token = request.get(PREVIEW_HEADER);
  if (!token || request.state.route?.info?.type !== 'content-api') return;
  request.set('Cache-Control', 'private, no-store');
  const [preview, access] = [previewIn(token), await currentAccess()];
  const named = access.named ?? onlyOrganization(access);
  const drafts =
    preview?.organization === named?.documentId &&
    preview &&
    named?.state !== 'inactive' &&
    (await bypass('service bookkeeping', () => draftsFor(preview)));
  if (!drafts)
    throw refusal(
      'PREVIEW_INVALID',
      `This preview link is older than ${LIFETIME_MINUTES} minutes, is for another site, or its editor has lost access. Open the preview again from the admin panel.`
    );
  access.extraRows = drafts;
}
