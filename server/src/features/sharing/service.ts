import { z } from 'zod';

import { documentId, parse } from '../../core/api/input';
import { entryNotFound, requireOwnedType } from '../../core/api/owned-type';
import { bypass } from '../../core/context/bypass';
import { currentReach } from '../../core/context/reach';
import { versionsOf } from '../../core/ownership/versions';
import { assertPlatform } from '../../core/policy/permit';
import { readHeld } from '../../core/write/locks';
import { enterAlone } from '../../strapi/database/locks/presence';
import { atomically } from '../../strapi/database/transactions';
import type { LibraryService } from '../../types';
import { requireOrganization } from '../organizations/groups';
import { describeLoans, loansAmong, loansFrom } from './in-use';
import { type Loan, otherLoans } from './loans';
import { removeLinks } from './stored-links';

const target = z.union(
  [
    z.strictObject({ organization: documentId }),
    z.strictObject({ contentType: z.string(), documentId }),
  ],
  'Give "organization", or "contentType" and "documentId"'
);

async function loansAt(input: unknown, held: boolean): Promise<Loan[]> {
  const named = parse(target, input);
  if ('organization' in named) {
    const { id } = await requireOrganization(named.organization);
    if (held) await enterAlone([id]);
    return loansFrom(id);
  }
  const type = requireOwnedType(named.contentType);
  const documentIds = [named.documentId];
  const versions = await (held
    ? readHeld(type.uid, 'replace', () => versionsOf(type.uid, documentIds))
    : versionsOf(type.uid, documentIds));
  if (versions.length === 0) throw entryNotFound(type.uid);
  return loansAmong(type.uid, async () => versions.map(({ id }) => id));
}

// Unscoped, because staff may have narrowed their request to any organization.
export const library: LibraryService = {
  async uses(input) {
    assertPlatform(await currentReach(), 'see who uses a library');
    return bypass('authorized operation', async () =>
      describeLoans(await loansAt(input, false), true)
    );
  },

  async release(input) {
    assertPlatform(await currentReach(), 'remove the links to a library');
    return bypass('authorized operation', () =>
      atomically(async () => {
        const loans = await loansAt(input, true);
        await removeLinks(loans);
        for (const { end } of otherLoans.all()) await end(loans.filter(({ stored }) => !stored));
        return describeLoans(loans, true);
      })
    );
  },
};
