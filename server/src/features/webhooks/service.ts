import { z } from 'zod';

import { documentId, parse, rowId } from '../../core/api/input';
import { currentAccess } from '../../core/context/current-access';
import { assertPlatform } from '../../core/policy/authorize';
import { type Binding, storeBinding } from '../../strapi/app/webhooks';
import { refusal } from '../../strapi/host/errors';
import type { WebhookService } from '../../types';
import { requireGroup, requireOrganization } from '../organizations/groups';

const webhookInput = z.object({ webhook: rowId });
const bindInput = webhookInput
  .extend({ organization: documentId.optional(), userGroup: documentId.optional() })
  .refine(
    ({ organization, userGroup }) => !organization !== !userGroup,
    'Give either "organization" or "userGroup"'
  );

async function replaceBinding(id: number, binding: Binding | null): Promise<void> {
  if (await storeBinding(id, binding)) return;
  throw refusal('NOT_FOUND', `There is no webhook with the id ${id}. Check the id.`);
}

export const webhook: WebhookService = {
  async bind(input) {
    assertPlatform(await currentAccess(), 'bind a webhook');
    const { webhook: id, organization, userGroup } = parse(bindInput, input);
    await replaceBinding(
      id,
      userGroup
        ? { userGroup: (await requireGroup(userGroup)).documentId }
        : { organization: (await requireOrganization(organization)).documentId }
    );
  },

  async markPlatformWide(input) {
    assertPlatform(await currentAccess(), 'make a webhook platform-wide');
    await replaceBinding(parse(webhookInput, input).webhook, { platformWide: true });
  },

  async unbind(input) {
    assertPlatform(await currentAccess(), 'unbind a webhook');
    await replaceBinding(parse(webhookInput, input).webhook, null);
  },
};
