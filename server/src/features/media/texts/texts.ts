import { groupBy, unique } from '../../../common/collections';
import { idsByModel, keyOf, type RowKey } from '../../../common/rows';
import { FILE, FOLDER } from '../../../common/uids';
import { inBatches } from '../../../core/ownership/versions';
import { isTenantType, tenantTypes } from '../../../core/plan/tenant-links';
import { type Part, partsOf, type Place, placeOf } from '../../../strapi/database/parts';
import { from, run, tableOf } from '../../../strapi/database/sql';
import { componentsBelow } from '../../../strapi/host/components';
import { allModels, columnOf, perApp, schemaOf } from '../../../strapi/host/host';
import { unescaped } from '../addresses/escapes';
import { hashesIn, randomEndOf } from '../addresses/file-names';
import { textsIn } from '../addresses/signed-addresses';

const RICH = ['blocks', 'richtext'];
const TEXTUAL = [...RICH, 'string', 'text', 'json'];

const attributesOf = (uid: string, types: string[]): string[] =>
  Object.entries(schemaOf(uid)?.attributes ?? {})
    .filter(([name, { type }]) => types.includes(type) && !['documentId', 'locale'].includes(name))
    .map(([name]) => name);

const textual = perApp(() => new Map(allModels().map((uid) => [uid, attributesOf(uid, TEXTUAL)])));

/** The attributes of a type or component that can hold a file's address. */
export const textAttributes = (uid: string): string[] => textual().get(uid) ?? [];

/** Those of them that are made for showing files. */
export const richAttributes = (uid: string): string[] => attributesOf(uid, RICH);

const hasTexts = (uid: string): boolean => textAttributes(uid).length > 0;

const holders = perApp(() => {
  const withComponents = (uid: string): string[] => [uid, ...componentsBelow(uid)];
  const tenants = tenantTypes().filter((uid) => uid !== FILE && uid !== FOLDER);
  return new Set([
    ...tenants.flatMap(withComponents).filter((uid) => withComponents(uid).some(hasTexts)),
    ...allModels().filter((uid) =>
      withComponents(uid).some((one) => richAttributes(one).length > 0)
    ),
  ]);
});

/** Whether its texts, or those of its components, can use files. */
export const holdsTexts = (uid: string): boolean => holders().has(uid);

/**
 * A use by a shared entry shows a file to all tenants. So there, only rich text that is not private
 * uses files: a log's JSON does not, for example.
 */
export const canUseFiles = ({ entry, isPrivate }: Place, isRich: boolean): boolean =>
  isTenantType(entry.uid) || (isRich && !isPrivate);

/** Outside rich text a hash counts only as part of a path, since checksums look like hashes too. */
export function hashesInText(value: unknown, isRich: boolean): string[] {
  const text = unescaped(textsIn(value).join(' '));
  return hashesIn(isRich ? text : (text.match(/\/[\w-]+/g) ?? []).join(' '));
}

/** An address in a text, with the files that have it. */
export interface Mention extends Place {
  nameEnd: string;
  files: number[];
}

async function hashesBy(entries: RowKey[]): Promise<Array<Place & { hashes: string[] }>> {
  const parts = new Map((await partsOf(entries, hasTexts)).map((part) => [keyOf(part), part]));
  const found: Array<Place & { hashes: string[] }> = [];
  for (const { uid, ids } of idsByModel([...parts.values()]).filter((some) => hasTexts(some.uid))) {
    const columns = textAttributes(uid).map((name) => [name, columnOf(uid, name)]);
    const rich = richAttributes(uid);
    const rows = await run<Array<{ id: number } & Record<string, unknown>>>(
      from(tableOf(uid))
        .select('id', ...columns.map(([, column]) => column))
        .whereIn('id', ids)
    );
    for (const row of rows) {
      const part = parts.get(keyOf({ uid, id: row.id })) as Part;
      for (const [name, column] of columns) {
        const [place, isRich] = [placeOf(part, name), rich.includes(name)];
        if (canUseFiles(place, isRich))
          found.push({ ...place, hashes: hashesInText(row[column], isRich) });
      }
    }
  }
  return found;
}

export const filesNamed = (hashes: string[]): Promise<Array<{ id: number; hash: string }>> =>
  inBatches(unique(hashes), (batch) =>
    from(tableOf(FILE)).select('id', 'hash').whereIn('hash', batch)
  );

/** The addresses in the texts of these entries, whoever put them there. */
export async function mentionsBy(entries: RowKey[]): Promise<Mention[]> {
  const texts = await hashesBy(entries);
  const files = groupBy(
    await filesNamed(texts.flatMap(({ hashes }) => hashes)),
    ({ hash }) => hash
  );
  return texts.flatMap(({ hashes, ...place }) =>
    [...groupBy(hashes, (hash) => randomEndOf(hash) as string)].map(([nameEnd, same]) => ({
      ...place,
      nameEnd,
      files: same.flatMap((hash) => files.get(hash) ?? []).map(({ id }) => id),
    }))
  );
}
