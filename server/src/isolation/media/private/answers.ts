import { isRecord, stringsIn } from '../../../rules/collections';
import { keyOf } from '../../../rules/rows';
import {
  mapAddresses,
  nameInUrl,
  namesInText,
  signatureFor,
  withoutSignatures,
  withSignatures,
} from '../../../rules/signed-addresses';
import { FILE } from '../../../rules/uids';
import type { Data } from '../../../strapi/app/entries';
import { schemaOf } from '../../../strapi/app/host';
import { withEntries } from '../../../strapi/database/parts';
import { currentScope } from '../../caller/scope';
import { areOwnersReady } from '../../writes/suspension';
import { textAttributes } from '../texts';
import { confidentialAmong } from './confidential';
import { signingKey } from './key';

interface Text {
  uid: string;
  id: number;
  row: Data;
  attribute: string;
  names: string[];
}

interface Found {
  files: Data[];
  texts: Text[];
}

const sign = (name: string): string => signatureFor(signingKey(), name, Date.now());

function collect(uid: unknown, data: unknown, found: Found): void {
  for (const row of [data].flat().filter(isRecord)) {
    const model = String(uid ?? row.__component ?? row.__type);
    if (model === FILE) found.files.push(row);
    const attributes = schemaOf(model)?.attributes ?? {};
    for (const [name, value] of Object.entries(row)) {
      const { type, target, component } = attributes[name] ?? {};
      if (type === 'media') collect(FILE, value, found);
      else if (['relation', 'component', 'dynamiczone'].includes(type))
        collect(target ?? component, value, found);
    }
    for (const attribute of typeof row.id === 'number' ? textAttributes(model) : []) {
      const names = stringsIn(row[attribute]).flatMap(namesInText);
      if (names.length > 0)
        found.texts.push({ uid: model, id: row.id as number, row, attribute, names });
    }
  }
}

/** The file itself and its formats, as far as they were selected. */
const objectsOf = (file: Data): Data[] =>
  [file, ...Object.values(isRecord(file.formats) ? file.formats : {})].filter(isRecord);

const namesOf = (file: Data): string[] =>
  objectsOf(file).flatMap(({ url }) => nameInUrl(url) ?? []);

function signFile(file: Data): void {
  // Whoever else holds these formats, such as an event, must not get the signatures.
  if (isRecord(file.formats)) file.formats = JSON.parse(JSON.stringify(file.formats));
  for (const object of objectsOf(file)) {
    const name = nameInUrl(object.url);
    if (!name) continue;
    object.url = `${withoutSignatures(object.url as string)}?signature=${sign(name)}`;
    object.isUrlSigned = true;
  }
  file.isUrlSigned = true;
}

/** An answer can pass here more than once. `isUrlSigned` tells what was decided the first time. */
async function signAll({ files, texts }: Found): Promise<void> {
  const undecided = files.filter(({ isUrlSigned }) => isUrlSigned === undefined);
  const confidential = await confidentialAmong([
    ...undecided.flatMap(namesOf),
    ...texts.flatMap(({ names }) => names),
  ]);
  for (const file of undecided)
    file.isUrlSigned = namesOf(file).some((name) => confidential.has(name));
  for (const file of files) if (file.isUrlSigned) signFile(file);

  const showing = texts.filter(({ names }) => names.some((name) => confidential.has(name)));
  const parts = await withEntries(showing);
  for (const { row, attribute, ...part } of showing) {
    const own = parts.get(keyOf(part))?.entry;
    // An address that was pasted without the right to its file is no use of it.
    const isUsed = (name: string): boolean =>
      (confidential.get(name) ?? []).some(({ entry }) => own && keyOf(entry) === keyOf(own));
    row[attribute] = mapAddresses(row[attribute], (text) =>
      withSignatures(text, (name) => (isUsed(name) ? sign(name) : undefined))
    );
  }
}

/** Whoever holds a file's row has passed the rules for reading it. */
export async function signFiles(files: Data[]): Promise<void> {
  if (areOwnersReady()) await signAll({ files, texts: [] });
}

/** Signs the addresses of confidential files in these entries, and in all that is populated in them. */
export async function signAnswer(uid: string, data: unknown): Promise<void> {
  if (!areOwnersReady()) return;
  const found: Found = { files: [], texts: [] };
  collect(uid, data, found);
  if (currentScope().caller.kind !== 'visitor') return signAll(found);
  // All that a visitor reads is public, so a site's pages take no statement more.
  for (const file of found.files) file.isUrlSigned ??= false;
}

/** Texts come back as they were read, and a signature that was stored would expire there. */
export function withPlainAddresses(uid: string, data: unknown): unknown {
  if (Array.isArray(data)) return data.map((row) => withPlainAddresses(uid, row));
  if (!isRecord(data)) return data;
  const signed = textAttributes(uid).filter((name) =>
    stringsIn(data[name]).some((text) => text !== withoutSignatures(text))
  );
  const plain = signed.map((name) => [name, mapAddresses(data[name], withoutSignatures)]);
  return signed.length > 0 ? { ...data, ...Object.fromEntries(plain) } : data;
}
