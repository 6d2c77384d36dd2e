import { z } from 'zod';

import { documentId, parse } from '../../core/api/input';
import { entryNotFound, requireScopedType } from '../../core/api/scoped-type';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { versionsOf } from '../../core/ownership/versions';
import { assertPlatform } from '../../core/policy/authorize';
import { readLockedRows } from '../../core/write/locks';
import { lockExclusively } from '../../strapi/database/locks/organizations';
import { atomically } from '../../strapi/database/transactions';
import type { LibraryService } from '../../types';
import { requireOrganization } from '../organizations/groups';
import { describeLibraryLinks, libraryLinksTo, linksToLibrary } from './in-use';
import { type LibraryLink, otherLibraryUses } from './library-links';
import { removeLinks } from './stored-links';

const target = z.union(
  [
    z.strictObject({ organization: documentId }),
    z.strictObject({ contentType: z.string(), documentId }),
  ],
  'Give "organization", or "contentType" and "documentId"'
);

async function libraryLinksAt(input: unknown, shouldLock: boolean): Promise<LibraryLink[]> {
  const named = parse(target, input);
  if ('organization' in named) {
    const { id } = await requireOrganization(named.organization);
    if (shouldLock) await lockExclusively([id]);
    return linksToLibrary(id);
  }
  const type = requireScopedType(named.contentType);
  const documentIds = [named.documentId];
  const versions = await (shouldLock
    ? readLockedRows(type.uid, 'replace', () => versionsOf(type.uid, documentIds))
    : versionsOf(type.uid, documentIds));
  if (versions.length === 0) throw entryNotFound(type.uid);
  return libraryLinksTo(type.uid, async () => versions.map(({ id }) => id));
}

// Unscoped, because staff may have narrowed their request to any organization.
export const library: LibraryService = {
  async uses(input) {
    assertPlatform(await currentAccess(), 'see who uses a library');
    return bypass('authorized operation', async () =>
      describeLibraryLinks(await libraryLinksAt(input, false), true)
    );
  },

  async release(input) {
    assertPlatform(await currentAccess(), 'remove the links to a library');
    return bypass('authorized operation', () =>
      atomically(async () => {
        const libraryLinks = await libraryLinksAt(input, true);
        await removeLinks(libraryLinks);
        for (const { end } of otherLibraryUses.all())
          await end(libraryLinks.filter(({ stored }) => !stored));
        return describeLibraryLinks(libraryLinks, true);
      })
    );
  },
};
