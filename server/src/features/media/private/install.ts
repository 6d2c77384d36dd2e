import { setting } from '../../../config';
import { currentProvider, isProviderPrivate } from '../../../strapi/app/stored-files';
import { patchPrivateFiles } from '../../../strapi/patches/private-files';
import { beforeRowsAreDeleted, beforeRowsAreWritten } from '../../../strapi/patches/row-steps';
import { signingKey } from '../addresses/key';
import { signAnswer, signFiles, signUntrusted } from './answers';
import { requireSignature, withholdDeleted } from './gate';
import { areFilesPrivate, isProviderLocal } from './mode';
import { withPlainAddresses } from './writes';

const isSigning = async (): Promise<boolean> => isProviderLocal() || isProviderPrivate();

/** With a public provider, the data stays as Strapi gives it. */
const ifSigning =
  (sign: typeof signAnswer): typeof signAnswer =>
  async (uid, data) =>
    (await isSigning()) ? sign(uid, data) : data;

/** A private bucket signs whatever the option says, so it must be kept from signing others' files. */
const maySign = (): boolean =>
  setting('media') && !(isProviderLocal() && setting('privateFiles') === false);

/** For a file or a list of them that the upload service gives. */
export const signIfPrivate = async (files: unknown): Promise<unknown> =>
  maySign() && (await isSigning()) ? signFiles(files) : files;

export function installPrivateFiles(): void {
  if (!maySign()) return;
  patchPrivateFiles({
    isSigning,
    gate: requireSignature,
    signAnswer: ifSigning(signAnswer),
    signUntrusted: ifSigning(signUntrusted),
    signFiles: signIfPrivate,
    withPlainAddresses,
  });
  beforeRowsAreWritten(withPlainAddresses);
  beforeRowsAreDeleted(withholdDeleted);
}

/** Another provider serves its files itself, so only it can keep them private. */
export async function assertFilesCanBePrivate(): Promise<void> {
  if (await areFilesPrivate()) signingKey();
  else if (setting('privateFiles'))
    throw new Error(
      `The option "privateFiles" is on, but the upload provider "${currentProvider()}" serves every file to anyone. ` +
        'Make the provider private (for S3, with ACL: "private"), or remove the option.'
    );
}
