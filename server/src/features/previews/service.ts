import { ORGANIZATION } from '../../common/uids';
import { getService } from '../../core/api/get-service';
import { currentScope } from '../../core/context/scope';
import { isViewing } from '../../core/context/viewing';
import { organizationOfEntry } from '../../core/ownership/entry-organization';
import type { SiteService } from '../../types';
import { tokenFor } from './token';

export const previewUrlOfEntry: SiteService['previewUrlOfEntry'] = async (
  uid,
  documentId,
  path = '/'
) => {
  const { caller } = currentScope();
  const site = await getService('site').urlOfEntry(uid, documentId);
  if (!site || caller.kind !== 'adminUser' || isViewing()) return null;
  const organization =
    uid === ORGANIZATION ? documentId : (await organizationOfEntry(uid, documentId))?.documentId;
  if (!organization) return null;
  // The slash keeps a path such as "@other.example" from changing the host.
  const url = new URL(`${site}/${path.replace(/^\//, '')}`);
  url.searchParams.set('preview', tokenFor({ editor: caller.id, organization }));
  return url.href;
};
