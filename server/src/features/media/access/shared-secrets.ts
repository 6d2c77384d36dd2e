import { isRecord } from '../../../common/collections';
import { FILE } from '../../../common/uids';
import { isSystem } from '../../../core/context/scope';
import { isTenantType } from '../../../core/plan/tenant-links';
import { joinCondition } from '../../../core/read/pipeline';
import { accessibleIds } from '../../../core/read/visible';
import type { Data } from '../../../strapi/app/entries';
import { type Link, linksOf } from '../../../strapi/database/links';
import { ORGANIZATION_COLUMN } from '../../../strapi/database/owner-columns';
import { anyOf, FALSE, literal, quote, tableOf, TRUE } from '../../../strapi/database/sql';
import {
  componentsBelow,
  componentsOf,
  modelsDirectlyAbove,
} from '../../../strapi/host/components';
import { allModels, isComponent, perApp, schemaOf } from '../../../strapi/host/host';
import { isPrivate } from '../../../strapi/host/private-attributes';
import type { Condition } from '../../../strapi/patches/query-handlers';
import { afterRowsAreRead } from '../../../strapi/patches/row-steps';
import { fileLinks, fileLinksOf } from '../addresses/file-fields';
import { isWithheldSql } from '../addresses/withheld';
import { platformsAmong } from './readable-files';

// A file comes with any entry that the caller reads. But every tenant reads a shared entry, so one
// in its private attributes is taken out again, unless the caller reads it for another reason.

const isShared = (uid: string): boolean => !isTenantType(uid);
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

/** The shared types that have such attributes, and their components. */
const secretHolders = perApp(
  () =>
    new Set(
      allModels()
        .filter((uid) => isShared(uid) && !isComponent(uid))
        .map(withComponents)
        .filter((models) => models.some(hasPrivateFiles))
        .flat()
    )
);

/** An app that has no such attribute pays nothing. */
export function guardSharedSecrets(): void {
  afterRowsAreRead(async (uid, rows) =>
    secretHolders().size > 0 ? hideForeignFiles(uid, rows) : undefined
  );
}

/** SQL for whether a row of a link's table is in a private attribute of a shared entry, at any depth. */
function isSecretSql(link: Link, alias: string, below: Link[] = []): string {
  if (!secretHolders().has(link.uid) || below.includes(link)) return FALSE;
  const path = [link, ...below];
  if (!isComponent(link.uid))
    return path.some(({ uid, attribute }) => isPrivate(uid, attribute)) ? TRUE : FALSE;
  const holding = modelsDirectlyAbove(link.uid)
    .flatMap(linksOf)
    .filter(({ uid, attribute }) => componentsOf(uid, attribute).includes(link.uid));
  const held = `held_${path.length}`;
  return anyOf(
    holding.map((above) => {
      const isSecret = isSecretSql(above, held, path);
      if (isSecret === FALSE) return FALSE;
      return `exists (select 1 from ${quote(above.table)} ${held}
        where ${held}.${quote(above.targetColumn)} = ${quote(`${alias}.${link.sourceColumn}`)}
        and ${held}.component_type = ${literal(link.uid)} and ${held}.field = ${literal(above.attribute)} and (${isSecret}))`;
    })
  );
}

/** Filters, sorts and counts meet only the caller's own files and the platform's in such an attribute. */
export function secretLinkCondition(
  table: string,
  on: Record<string, unknown>
): Condition | undefined {
  if (isSystem() || secretHolders().size === 0) return undefined;
  const link = fileLinks().find(
    (one) => one.table === table && Object.entries(one.where).every(([key, is]) => on[key] === is)
  );
  const isReadable =
    link?.target === FILE &&
    isSecretSql(link, 'l') !== FALSE &&
    joinCondition({ uid: FILE, via: [] });
  if (!link || !isReadable) return undefined;
  return (alias) => `not (${isSecretSql(link, alias)}) or exists (
    select 1 from ${quote(tableOf(FILE))} secret where secret.id = ${quote(`${alias}.${link.targetColumn}`)}
    and ((${isReadable('secret')}) or (secret.${ORGANIZATION_COLUMN} is null and not ${isWithheldSql('secret')})))`;
}
