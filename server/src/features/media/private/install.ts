import { setting } from '../../../config';
import { currentProvider, isProviderPrivate } from '../../../strapi/app/stored-files';
import { patchPrivateFiles } from '../../../strapi/patches/private-files';
import { beforeRowsAreDeleted, beforeRowsAreWritten } from '../../../strapi/patches/row-steps';
import { signingKey } from '../urls/key';
import { hasNothingToSign, signAnswer, signFiles, signUntrusted, signUnused } from './answers';
import { requireSignature, withholdDeleted } from './gate';
import { areFilesPrivate, isProviderLocal } from './mode';
import { withUnsignedUrls } from './writes';

const isSigning = async (): Promise<boolean> => isProviderLocal() || isProviderPrivate();

/**
 * With a public provider, the data stays as Strapi gives it. This runs for each entry of each
 * response, so it makes no promise unless there may be something to sign.
 */
const ifSigning =
  (sign: typeof signAnswer) =>
  (uid: string, data: unknown): unknown =>
    hasNothingToSign(data) ? data : isSigning().then((signs) => (signs ? sign(uid, data) : data));

/**
 * A private bucket signs URLs whatever `privateFiles` says, so the plugin must still keep it from
 * signing other tenants' files.
 */
const maySign = (): boolean =>
  setting('media') && !(isProviderLocal() && setting('privateFiles') === false);

/** Signs a file or a list of files that the upload service returns. */
export const signIfPrivate = async (files: unknown): Promise<unknown> =>
  maySign() && (await isSigning()) ? signFiles(files) : files;

/** Signs the files of an upload. `areUnused` is true if they are a tenant's, and went into no entry. */
export const signUploaded = async (files: unknown, areUnused: boolean): Promise<unknown> =>
  areUnused && maySign() && isProviderLocal() ? signUnused(files) : signIfPrivate(files);

export function installPrivateFiles(): void {
  if (!maySign()) return;
  patchPrivateFiles({
    isSigning,
    gate: requireSignature,
    signAnswer: ifSigning(signAnswer),
    signUntrusted: ifSigning(signUntrusted),
    signFiles: signIfPrivate,
    withUnsignedUrls,
  });
  beforeRowsAreWritten(withUnsignedUrls);
  beforeRowsAreDeleted(withholdDeleted);
}

/**
 * A provider other than the local one serves its files itself, so only it can keep them private.
 */
export async function assertFilesCanBePrivate(): Promise<void> {
  if (await areFilesPrivate()) signingKey();
  else if (setting('privateFiles'))
    throw new Error(
      `The option "privateFiles" is on, but the upload provider "${currentProvider()}" serves every file to anyone. ` +
        'Make the provider private (for S3, with ACL: "private"), or remove the option.'
    );
}
