import { unique } from '../../../common/collections';
import type { Settings } from '../../../common/settings';
import { FILE, ORGANIZATION } from '../../../common/uids';
import { setting } from '../../../config';
import { loadedAccess } from '../../../core/context/current-access';
import { currentScope } from '../../../core/context/scope';
import { accessibleIds } from '../../../core/read/visible';
import { areOwnersReady } from '../../../core/write/suspension';
import type { Data } from '../../../strapi/app/entries';
import { currentProvider, type StoredFile, withSignedUrls } from '../../../strapi/app/stored-files';
import { usesOf } from '../ownership/file-uses';
import { textAttributes } from '../texts/texts';
import { signingKey } from '../urls/key';
import {
  hasQuery,
  hasSignature,
  mapStrings,
  mentionsUploads,
  nameInUrl,
  replaceUrls,
  signatureFor,
  stemsIn,
  withoutSignatures,
  withSignatures,
} from '../urls/signed-urls';
import { type BucketUrl, bucketUrlsIn, hasPrivateBucket } from './bucket';
import { type Confidential, confidentialAmong, filesStoredAs } from './confidential';
import { withoutStillShown } from './known-uses';
import { areFilesPrivate, isProviderLocal } from './mode';
import { copyRows, objectsOf } from './populated';
import { signingRights, type Text } from './text-rights';

interface Found {
  files: Data[];
  texts: Text[];
}

type Secrets = Map<string, Confidential>;

const sign = (name: string): string => signatureFor(signingKey(), name, Date.now());

const valueOf = ({ row, attribute }: Text): unknown => row[attribute];

/** A string can contain a file's URL only if it has a slash or, with escaped slashes, "uploads". */
const mayContainUrl = (value: unknown): boolean =>
  typeof value === 'string' ? /\/|uploads/.test(value) : Boolean(value);

function collect(root: string, data: unknown): Found & { copy: unknown } {
  const [files, texts]: [Data[], Text[]] = [[], []];
  const copy = copyRows(root, data, (uid, row) => {
    if (uid === FILE) files.push(row);
    else if (typeof row.id === 'number')
      for (const attribute of textAttributes(uid))
        if (mayContainUrl(row[attribute])) texts.push({ uid, id: row.id, row, attribute });
  });
  return { copy, files, texts };
}

const namesOf = (file: Data): string[] =>
  objectsOf(file).flatMap(({ url }) => nameInUrl(url) ?? []);

/** A response can pass through here more than once. `isUrlSigned` records the first decision. */
const isUndecided = ({ isUrlSigned }: Data): boolean => isUrlSigned === undefined;

async function secretsIn({ files, texts }: Found): Promise<Secrets> {
  const names = [...files.filter(isUndecided).flatMap(namesOf), ...stemsIn(texts.map(valueOf))];
  if (names.length === 0 || !(await areFilesPrivate())) return new Map();
  return confidentialAmong(await filesStoredAs(await withoutStillShown(names)));
}

function signFile(file: Data, secrets: Secrets): void {
  const isKnown = file.isUrlSigned === true;
  if (!isKnown && !isUndecided(file)) return;
  file.isUrlSigned = isKnown;
  for (const object of objectsOf(file)) {
    const name = nameInUrl(object.url);
    if (!name || !(isKnown || secrets.has(name))) continue;
    object.url = `${withoutSignatures(object.url as string)}?signature=${sign(name)}`;
    object.isUrlSigned = file.isUrlSigned = true;
  }
}

async function signLocal({ files, texts }: Found, secrets: Secrets): Promise<void> {
  for (const file of files) signFile(file, secrets);
  if (secrets.size === 0) return;
  const showing = texts.filter((text) => stemsIn(valueOf(text)).some((name) => secrets.has(name)));
  const all = [...secrets.values()];
  const maySign = await signingRights(
    showing,
    all.flatMap((secret) => secret.files.map(({ id }) => id)),
    all.flatMap(({ uses }) => uses)
  );
  for (const text of showing) {
    const extOf = (stem: string): string | undefined => {
      const file = secrets.get(stem)?.files.find(({ id }) => maySign(text, id));
      return file && (file.ext ?? '');
    };
    text.row[text.attribute] = withSignatures(valueOf(text), extOf, sign);
  }
}

const filesAt = (bucketUrls: Map<string, BucketUrl>): number[] =>
  unique([...bucketUrls.values()].map(({ file }) => file));

async function signInBucket(texts: Text[], bucketUrls: Map<string, BucketUrl>): Promise<void> {
  if (bucketUrls.size === 0) return;
  const files = filesAt(bucketUrls);
  const maySign = await signingRights(texts, files, await usesOf(files));
  for (const text of texts) {
    const signedFor = (url: string): string | undefined => {
      const bucketUrl = bucketUrls.get(url);
      return bucketUrl && maySign(text, bucketUrl.file) ? bucketUrl.signed : undefined;
    };
    text.row[text.attribute] = mapStrings(valueOf(text), (one) => replaceUrls(one, signedFor));
  }
}

const isVisitor = (): boolean =>
  currentScope().caller.kind === 'visitor' && !loadedAccess()?.extraRows;

/**
 * A quick test that spares most responses from being copied and searched. Every local file that a
 * visitor can read is public. It cannot be decided by type, because any string can contain a URL.
 */
export const hasNothingToSign = (data: unknown): boolean =>
  isProviderLocal() && (isVisitor() || !mentionsUploads(data));

/**
 * Signs a file or a list of files. Access is not checked, because reading the rows has done that.
 */
export async function signFiles(files: unknown): Promise<unknown> {
  if (!areOwnersReady()) return files;
  const found = collect(FILE, files);
  await signLocal(found, await secretsIn(found));
  return found.copy;
}

/** Signs a tenant's new files that nothing uses yet, for which no query is needed. */
export function signUnused(files: unknown): unknown {
  const found = collect(FILE, files);
  for (const file of found.files)
    signFile(Object.assign(file, { isUrlSigned: !file.isPublic }), new Map());
  return found.copy;
}

/** Signs the file URLs in entries that came from the database, including everything populated. */
export async function signAnswer(uid: string, data: unknown): Promise<unknown> {
  if (!areOwnersReady()) return data;
  const found = collect(uid, data);
  if (await hasPrivateBucket()) {
    for (const file of found.files.filter(({ provider }) => provider === currentProvider()))
      Object.assign(file, await withSignedUrls(file as StoredFile));
    await signInBucket(found.texts, await bucketUrlsIn(found.texts.map(valueOf)));
  }
  if (!isVisitor()) await signLocal(found, await secretsIn(found));
  return found.copy;
}

/**
 * Signs data that may have come from the request, so only for the files that the caller may read.
 */
export async function signUntrusted(uid: string, data: unknown): Promise<unknown> {
  if (isVisitor() || !areOwnersReady()) return data;
  const { copy, files, texts } = collect(uid, data);
  const found = {
    files: files.filter(isUndecided),
    texts: texts.filter((text) => !hasSignature(valueOf(text))),
  };
  const secrets = [...(await secretsIn(found))];
  const bucketUrls = await bucketUrlsIn(texts.map(valueOf), (url) => !hasQuery(url));
  if (secrets.length + bucketUrls.size === 0) return data;
  const readable = await accessibleIds(FILE, [
    ...secrets.flatMap(([, secret]) => secret.files.map(({ id }) => id)),
    ...filesAt(bucketUrls),
  ]);
  await signInBucket(texts, new Map([...bucketUrls].filter(([, { file }]) => readable.has(file))));
  await signLocal(
    found,
    new Map(secrets.filter(([, secret]) => secret.files.every(({ id }) => readable.has(id))))
  );
  return copy;
}

/**
 * Signs the file URLs in an organization's settings. Only a private bucket needs this, because a
 * local file in the settings is served without a signature.
 */
export async function withSignedSettings(id: number, settings: Settings): Promise<Settings> {
  if (!setting('media') || !(await hasPrivateBucket())) return settings;
  return ((await signAnswer(ORGANIZATION, { id, settings })) as { settings: Settings }).settings;
}
