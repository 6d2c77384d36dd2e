import { isRecord } from '../../rules/collections';
import { FILE } from '../../rules/uids';
import { componentsBelow, componentsOf } from '../../strapi/app/components';
import type { Data } from '../../strapi/app/entries';
import { allModels, isComponent, perApp, schemaOf } from '../../strapi/app/host';
import { isPrivate } from '../../strapi/app/private-attributes';
import { afterRowsAreRead } from '../../strapi/hooks/row-steps';
import { isSystem } from '../caller/scope';
import { platformsAmong } from '../reads/files';
import { accessibleIds } from '../reads/visible';
import { fileLinksOf, tenantTypes } from '../schema/tenant-links';

// A file comes with any entry that the caller reads. But every tenant reads a shared entry, so one
// in its private attributes is taken out again, unless the caller reads it for another reason.

const isShared = (uid: string): boolean => !tenantTypes().includes(uid);
const withComponents = (uid: string): string[] => [uid, ...componentsBelow(uid)];

function hasPrivateFiles(uid: string): boolean {
  const leadsToFiles = (attribute: string): boolean =>
    fileLinksOf(uid).some((link) => link.attribute === attribute) ||
    componentsOf(uid, attribute)
      .flatMap(withComponents)
      .some((one) => fileLinksOf(one).length > 0);
  return Object.keys(schemaOf(uid)?.attributes ?? {}).some(
    (attribute) => isPrivate(uid, attribute) && leadsToFiles(attribute)
  );
}

interface Field {
  row: Data;
  attribute: string;
  file: Data;
}

const rowsIn = (value: unknown): Data[] => [value].flat().filter(isRecord);

function* privateFields(
  uid: string,
  row: Data,
  inShared: boolean,
  inPrivate: boolean
): Generator<Field> {
  for (const [attribute, value] of Object.entries(row)) {
    const { type = '', target, component } = schemaOf(uid)?.attributes[attribute] ?? {};
    if (!['media', 'relation', 'component', 'dynamiczone'].includes(type)) continue;
    const isHidden = inPrivate || isPrivate(uid, attribute);
    for (const item of rowsIn(value)) {
      const model =
        type === 'media' ? FILE : String(target ?? component ?? item.__component ?? item.__type);
      if (model === FILE && inShared && isHidden) yield { row, attribute, file: item };
      yield* isComponent(model)
        ? privateFields(model, item, inShared, isHidden)
        : privateFields(model, item, isShared(model), false);
    }
  }
}

async function hideForeignFiles(uid: string, rows: unknown): Promise<void> {
  if (isSystem()) return;
  const fields = rowsIn(rows).flatMap((row) => [...privateFields(uid, row, isShared(uid), false)]);
  const ids = fields.flatMap(({ file }) => (typeof file.id === 'number' ? file.id : []));
  if (ids.length === 0) return;
  const open = new Set([...(await accessibleIds(FILE, ids)), ...(await platformsAmong(ids))]);
  for (const { row, attribute, file } of fields) {
    if (typeof file.id !== 'number' || open.has(file.id)) continue;
    const value = row[attribute];
    row[attribute] = Array.isArray(value) ? value.filter((other) => other !== file) : null;
  }
}

/** An app that has no such attribute pays nothing. */
export function guardSharedSecrets(): void {
  const isNeeded = perApp(() =>
    allModels()
      .filter((uid) => isShared(uid) && !isComponent(uid))
      .flatMap(withComponents)
      .some(hasPrivateFiles)
  );
  afterRowsAreRead(async (uid, rows) => (isNeeded() ? hideForeignFiles(uid, rows) : undefined));
}
