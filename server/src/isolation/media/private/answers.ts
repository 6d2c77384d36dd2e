import { keyOf } from '../../../rules/rows';
import {
  hasSignature,
  nameInUrl,
  signatureFor,
  stemsIn,
  withoutSignatures,
  withSignatures,
} from '../../../rules/signed-addresses';
import { FILE } from '../../../rules/uids';
import type { Data } from '../../../strapi/app/entries';
import { withEntries } from '../../../strapi/database/parts';
import { currentScope } from '../../caller/scope';
import { accessibleIds } from '../../reads/visible';
import { areOwnersReady } from '../../writes/suspension';
import { textAttributes } from '../texts';
import { type Confidential, confidentialAmong, filesStoredAs } from './confidential';
import { signingKey } from './key';
import { copyRows, objectsOf } from './populated';

interface Text {
  uid: string;
  id: number;
  row: Data;
  attribute: string;
  names: string[];
}

interface Found {
  copy: unknown;
  files: Data[];
  texts: Text[];
}

type Secrets = Map<string, Confidential>;

const sign = (name: string): string => signatureFor(signingKey(), name, Date.now());

function collect(root: string, data: unknown): Found {
  const [files, texts]: [Data[], Text[]] = [[], []];
  const copy = copyRows(root, data, (uid, row) => {
    if (uid === FILE) files.push(row);
    for (const attribute of typeof row.id === 'number' ? textAttributes(uid) : []) {
      const names = stemsIn(row[attribute]);
      if (names.length > 0) texts.push({ uid, id: row.id as number, row, attribute, names });
    }
  });
  return { copy, files, texts };
}

const namesOf = (file: Data): string[] =>
  objectsOf(file).flatMap(({ url }) => nameInUrl(url) ?? []);

/** An answer can pass here more than once. `isUrlSigned` tells what was decided the first time. */
const isUndecided = ({ isUrlSigned }: Data): boolean => isUrlSigned === undefined;

const secretsIn = async ({ files, texts }: Found): Promise<Secrets> =>
  confidentialAmong(
    await filesStoredAs([
      ...files.filter(isUndecided).flatMap(namesOf),
      ...texts.flatMap(({ names }) => names),
    ])
  );

function signFile(file: Data, secrets: Secrets): void {
  const isKnown = file.isUrlSigned === true;
  if (!isKnown && !isUndecided(file)) return;
  file.isUrlSigned = false;
  for (const object of objectsOf(file)) {
    const name = nameInUrl(object.url);
    if (!name || !(isKnown || secrets.has(name))) continue;
    object.url = `${withoutSignatures(object.url as string)}?signature=${sign(name)}`;
    object.isUrlSigned = file.isUrlSigned = true;
  }
}

async function signAll({ copy, files, texts }: Found, secrets: Secrets): Promise<unknown> {
  for (const file of files) signFile(file, secrets);
  const showing = texts.filter(({ names }) => names.some((name) => secrets.has(name)));
  const parts = await withEntries(showing);
  for (const { row, attribute, ...part } of showing) {
    const own = parts.get(keyOf(part))?.entry;
    // An address that was pasted without the right to its file is no use of it.
    const isUsed = (name: string): boolean =>
      (secrets.get(name)?.uses ?? []).some(({ entry }) => own && keyOf(entry) === keyOf(own));
    const extOf = (stem: string): string | undefined =>
      isUsed(stem) ? (secrets.get(stem)?.files[0].ext ?? '') : undefined;
    row[attribute] = withSignatures(row[attribute], extOf, sign);
  }
  return copy;
}

const isVisitor = (): boolean => currentScope().caller.kind === 'visitor';

/** For a file or a list of them. Whoever holds a file's row has passed the rules for reading it. */
export async function signFiles(files: unknown): Promise<unknown> {
  const found = collect(FILE, files);
  return areOwnersReady() ? signAll(found, await secretsIn(found)) : files;
}

/** For entries as the database gave them, with all that is populated in them. */
export async function signAnswer(uid: string, data: unknown): Promise<unknown> {
  if (!areOwnersReady()) return data;
  const found = collect(uid, data);
  // All that a visitor reads is public, so a site's pages take no statement more.
  return signAll(found, isVisitor() ? new Map() : await secretsIn(found));
}

/** For what may as well have come from the request. It signs only files that the caller reads. */
export async function signUntrusted(uid: string, data: unknown): Promise<unknown> {
  if (isVisitor() || !areOwnersReady()) return data;
  const { copy, files, texts } = collect(uid, data);
  const found = {
    copy,
    files: files.filter(isUndecided),
    texts: texts.filter((text) => !hasSignature(text.row[text.attribute])),
  };
  const secrets = [...(await secretsIn(found))];
  if (secrets.length === 0) return data;
  const readable = await accessibleIds(
    FILE,
    secrets.flatMap(([, secret]) => secret.files.map(({ id }) => id))
  );
  return signAll(
    found,
    new Map(secrets.filter(([, secret]) => secret.files.every(({ id }) => readable.has(id))))
  );
}
