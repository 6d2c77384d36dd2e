import { z } from 'zod';

import { getService } from '../../core/api/get-service';
import { documentId, nameInput, parse } from '../../core/api/input';
import { currentAccess } from '../../core/context/current-access';
import { assertPlatform } from '../../core/policy/authorize';
import { atomically } from '../../strapi/database/transactions';
import type { CreatedOrganization } from '../../types/screens';
import { deliver, storeInvitation } from '../invitations/issue';
import { newEditorsInput, setNewEditors } from '../invitations/new-editors';
import { welcome } from '../invitations/people';
import { withLink } from '../invitations/screen';
import { accountByTrustedEmail, personInput } from '../members/accounts';

const newInput = z.strictObject({
  name: nameInput,
  slug: z.string().optional(),
  template: documentId.optional(),
  owner: personInput.optional(),
  newEditors: newEditorsInput.optional(),
});

/**
 * Runs in one transaction. The owner is invited unless an account has their email address as
 * trusted.
 */
export async function createOrganization(input: unknown): Promise<CreatedOrganization> {
  assertPlatform(await currentAccess(), 'create an organization here');
  const { name, slug, template, owner, newEditors } = parse(newInput, input);
  const account = owner && (await accountByTrustedEmail(owner));
  const { created, stored } = await atomically(async () => {
    const created = await getService('organization').provision({
      name,
      slug: slug || undefined,
      template,
      ...(account && { [account.kind === 'user' ? 'owner' : 'adminOwner']: account.id }),
    });
    if (newEditors) await setNewEditors(created.documentId, newEditors);
    const invitee = { ...owner, userGroup: created.userGroups[0].documentId, role: 'owner' };
    return { created, stored: owner && !account && (await storeInvitation(invitee)) };
  });
  const invitation = stored ? await withLink(await deliver(stored)) : undefined;
  const mail =
    owner && account && (await welcome(owner, { organization: created }, { role: 'owner' }));
  return { documentId: created.documentId, invitation, mail };
}
