import { unique } from '../../../common/collections';
import type { Settings } from '../../../common/settings';
import { FILE, ORGANIZATION } from '../../../common/uids';
import { setting } from '../../../config';
import { currentScope } from '../../../core/context/scope';
import { accessibleIds } from '../../../core/read/visible';
import { areOwnersReady } from '../../../core/write/suspension';
import type { Data } from '../../../strapi/app/entries';
import { currentProvider, type StoredFile, withSignedUrls } from '../../../strapi/app/stored-files';
import { signingKey } from '../addresses/key';
import {
  hasQuery,
  hasSignature,
  mapStrings,
  nameInUrl,
  replaceUrls,
  signatureFor,
  stemsIn,
  withoutSignatures,
  withSignatures,
} from '../addresses/signed-addresses';
import { usesOf } from '../ownership/file-uses';
import { textAttributes } from '../texts/texts';
import { type BucketAddress, bucketAddressesIn, hasPrivateBucket } from './bucket';
import { type Confidential, confidentialAmong, filesStoredAs } from './confidential';
import { areFilesPrivate } from './mode';
import { copyRows, objectsOf } from './populated';
import { signingRights, type Text } from './text-rights';

interface Found {
  files: Data[];
  texts: Text[];
}

type Secrets = Map<string, Confidential>;

const sign = (name: string): string => signatureFor(signingKey(), name, Date.now());

const valueOf = ({ row, attribute }: Text): unknown => row[attribute];

/** Only what has a slash, or an escaped one, can hold an address. */
const mayHoldAddress = (value: unknown): boolean =>
  typeof value === 'string' ? /\/|uploads/.test(value) : Boolean(value);

function collect(root: string, data: unknown): Found & { copy: unknown } {
  const [files, texts]: [Data[], Text[]] = [[], []];
  const copy = copyRows(root, data, (uid, row) => {
    if (uid === FILE) files.push(row);
    else if (typeof row.id === 'number')
      for (const attribute of textAttributes(uid))
        if (mayHoldAddress(row[attribute])) texts.push({ uid, id: row.id, row, attribute });
  });
  return { copy, files, texts };
}

const namesOf = (file: Data): string[] =>
  objectsOf(file).flatMap(({ url }) => nameInUrl(url) ?? []);

/** An answer can pass here more than once. `isUrlSigned` tells what was decided the first time. */
const isUndecided = ({ isUrlSigned }: Data): boolean => isUrlSigned === undefined;

async function secretsIn({ files, texts }: Found): Promise<Secrets> {
  const names = [...files.filter(isUndecided).flatMap(namesOf), ...stemsIn(texts.map(valueOf))];
  if (names.length === 0 || !(await areFilesPrivate())) return new Map();
  return confidentialAmong(await filesStoredAs(names));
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

const filesAt = (addresses: Map<string, BucketAddress>): number[] =>
  unique([...addresses.values()].map(({ file }) => file));

async function signInBucket(texts: Text[], addresses: Map<string, BucketAddress>): Promise<void> {
  if (addresses.size === 0) return;
  const files = filesAt(addresses);
  const maySign = await signingRights(texts, files, await usesOf(files));
  for (const text of texts) {
    const signedFor = (url: string): string | undefined => {
      const address = addresses.get(url);
      return address && maySign(text, address.file) ? address.signed : undefined;
    };
    text.row[text.attribute] = mapStrings(valueOf(text), (one) => replaceUrls(one, signedFor));
  }
}

const isVisitor = (): boolean => currentScope().caller.kind === 'visitor';

/** For a file or a list of them. Whoever holds a file's row has passed the rules for reading it. */
export async function signFiles(files: unknown): Promise<unknown> {
  if (!areOwnersReady()) return files;
  const found = collect(FILE, files);
  await signLocal(found, await secretsIn(found));
  return found.copy;
}

/** For entries as the database gave them, with all that is populated in them. */
export async function signAnswer(uid: string, data: unknown): Promise<unknown> {
  if (!areOwnersReady()) return data;
  const found = collect(uid, data);
  if (await hasPrivateBucket()) {
    for (const file of found.files.filter(({ provider }) => provider === currentProvider()))
      Object.assign(file, await withSignedUrls(file as StoredFile));
    await signInBucket(found.texts, await bucketAddressesIn(found.texts.map(valueOf)));
  }
  // All local files that a visitor reads are public, so a site's pages take no statement more.
  await signLocal(found, isVisitor() ? new Map() : await secretsIn(found));
  return found.copy;
}

/** For what may as well have come from the request. It signs only files that the caller reads. */
export async function signUntrusted(uid: string, data: unknown): Promise<unknown> {
  if (isVisitor() || !areOwnersReady()) return data;
  const { copy, files, texts } = collect(uid, data);
  const found = {
    files: files.filter(isUndecided),
    texts: texts.filter((text) => !hasSignature(valueOf(text))),
  };
  const secrets = [...(await secretsIn(found))];
  const addresses = await bucketAddressesIn(texts.map(valueOf), (url) => !hasQuery(url));
  if (secrets.length + addresses.size === 0) return data;
  const readable = await accessibleIds(FILE, [
    ...secrets.flatMap(([, secret]) => secret.files.map(({ id }) => id)),
    ...filesAt(addresses),
  ]);
  await signInBucket(texts, new Map([...addresses].filter(([, { file }]) => readable.has(file))));
  await signLocal(
    found,
    new Map(secrets.filter(([, secret]) => secret.files.every(({ id }) => readable.has(id))))
  );
  return copy;
}

/** A local file in the settings has a plain address, which one in a private bucket cannot have. */
export async function withSignedSettings(id: number, settings: Settings): Promise<Settings> {
  if (!setting('media') || !(await hasPrivateBucket())) return settings;
  return ((await signAnswer(ORGANIZATION, { id, settings })) as { settings: Settings }).settings;
}
