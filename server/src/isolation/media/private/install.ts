import { setting } from '../../../config';
import {
  currentProvider,
  isProviderPrivate,
  LOCAL_PROVIDER,
} from '../../../strapi/app/stored-files';
import { hookPrivateFiles } from '../../../strapi/hooks/private-files';
import { signAnswer, signFiles, signUntrusted } from './answers';
import { requireSignature } from './gate';
import { signingKey } from './key';
import { withPlainAddresses } from './writes';

export function installPrivateFiles(): void {
  if (!setting('privateFiles')) return;
  hookPrivateFiles({
    gate: requireSignature,
    signAnswer,
    signUntrusted,
    signFiles,
    withPlainAddresses,
  });
}

/** Another provider serves its files itself, so only it can keep them private. */
export async function assertFilesCanBePrivate(): Promise<void> {
  if (!setting('privateFiles')) return;
  signingKey();
  if (currentProvider() === LOCAL_PROVIDER || (await isProviderPrivate())) return;
  throw new Error(
    `The option "privateFiles" is on, but the upload provider "${currentProvider()}" serves every file to anyone. ` +
      'Make the provider private (for S3, with ACL: "private"), or turn the option off.'
  );
}
