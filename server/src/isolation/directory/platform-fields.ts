import { isDeepStrictEqual } from 'node:util';

import { z } from 'zod';

import { ORGANIZATION_ATTRIBUTES } from '../../content-types';
import { isRecord } from '../../rules/collections';
import { entitlementsInput } from '../../rules/entitlements';
import { additions } from '../../rules/relation-input';
import { ORGANIZATION } from '../../rules/uids';
import { componentsOf } from '../../strapi/app/components';
import { type Data, matchingIds } from '../../strapi/app/entries';
import { refusal } from '../../strapi/app/errors';
import { schemaOf } from '../../strapi/app/host';
import { isPrivate } from '../../strapi/app/private-attributes';
import { linksOf } from '../../strapi/database/links';
import type { QueryParams, RelationWrite } from '../../strapi/hooks/entity-manager';
import { assertPlatform } from '../caller/permit';
import { currentReach } from '../caller/reach';
import { currentScope } from '../caller/scope';
import { type LinkChange, linkedTargets, targetOf } from '../writes/link-targets';
import { organizationById } from './groups';

// What a customer pays for stands on their organization, which they own. So the platform alone writes
// its entitlements, whether it is a library or a template, and the private attributes that the app added.

const STRAPIS_OWN = [
  ...['id', 'documentId', 'createdAt', 'updatedAt', 'publishedAt'],
  ...['createdBy', 'updatedBy', 'locale', 'localizations'],
];

const OWN_PLATFORM_FIELDS = ['entitlements', 'library', 'isTemplate'];

export const addedAttributes = (): string[] =>
  Object.keys(schemaOf(ORGANIZATION)?.attributes ?? {}).filter(
    (name) => !ORGANIZATION_ATTRIBUTES.includes(name) && !STRAPIS_OWN.includes(name)
  );

export const isPlatformField = (name: string): boolean =>
  OWN_PLATFORM_FIELDS.includes(name) ||
  (addedAttributes().includes(name) && isPrivate(ORGANIZATION, name));

export async function assertMaySet(name: string): Promise<void> {
  assertPlatform(await currentReach(), `set an organization’s "${name}"`);
}

export function fromJson(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

/** Strapi has turned them into JSON text by now. */
export function assertValidEntitlements(value: unknown): void {
  const { error } = entitlementsInput.optional().safeParse(fromJson(value));
  if (error)
    throw refusal(
      'INVALID_INPUT',
      `"entitlements" must be { features, limits }: ${z.prettifyError(error).replace(/\s+/g, ' ')}`
    );
}

async function differs(id: number, name: string, value: unknown): Promise<boolean> {
  const { type = '' } = schemaOf(ORGANIZATION)?.attributes[name] ?? {};
  const isJson = ['json', 'blocks'].includes(type);
  const comparable = (one: unknown): unknown =>
    one instanceof Date ? one.toISOString() : ((isJson ? fromJson(one) : one) ?? null);
  const stored: Record<string, unknown> = { ...(await organizationById(id)) };
  if (type === 'boolean' && OWN_PLATFORM_FIELDS.includes(name)) return !stored[name] !== !value;
  return !isDeepStrictEqual(comparable(stored[name]), comparable(value));
}

/** A form sends back what it was given, which is no change. */
export async function assertKeepsPlatformFields(id: number, values: Data): Promise<void> {
  for (const name of OWN_PLATFORM_FIELDS)
    if (values[name] !== undefined && (await differs(id, name, values[name])))
      await assertMaySet(name);
}

/**
 * Call with an update as it was sent, so that the app's lifecycle hooks can still add private values.
 * Only the admin panel shows those. Elsewhere, taking an unchanged one would give it away.
 */
export async function assertKeepsPrivateValues({ data, where }: QueryParams): Promise<void> {
  if (!isRecord(data) || (await currentReach()).platform) return;
  for (const name of addedAttributes().filter(isPlatformField)) {
    const link = linksOf(ORGANIZATION).find(({ attribute }) => attribute === name);
    if (link?.inColumn && link.sourceColumn === 'id' && link.targetColumn in data)
      await assertMaySet(name);
    if (link || data[name] === undefined) continue;
    const wasShown = currentScope().caller.kind === 'adminUser';
    for (const id of await matchingIds(ORGANIZATION, where))
      if (!wasShown || (await differs(id, name, data[name]))) await assertMaySet(name);
  }
}

/** The organization's attributes that a change writes, from either side of their relation. */
function fieldsWrittenBy({ link, input }: LinkChange): unknown[] {
  const { uid, attribute, target } = link;
  if (uid === ORGANIZATION) return [attribute];
  if (target === ORGANIZATION) {
    const { mappedBy, inversedBy } = schemaOf(uid)?.attributes[attribute] ?? {};
    return [mappedBy ?? inversedBy];
  }
  // As an upload with `ref` does.
  return additions(input)
    .filter((item) => !target && targetOf(link, item)?.uid === ORGANIZATION)
    .map(({ __pivot: pivot }) => isRecord(pivot) && pivot.field);
}

async function isReal(
  { id, creating }: RelationWrite,
  { link, input }: LinkChange
): Promise<boolean> {
  // A link in a column has been written by now.
  if (!('set' in input) || (link.inColumn && !creating)) return true;
  const linked = creating ? [] : (await linkedTargets(link, id)).map((target) => target.id);
  // A component keeps its id when its contents change.
  if (componentsOf(link.uid, link.attribute).length > 0 && linked.length > 0) return true;
  return input.set.map((item) => item.id).join() !== linked.join();
}

/** Call before Strapi writes the relations of any row. */
export async function assertKeepsPrivateLinks(
  write: RelationWrite,
  changes: LinkChange[]
): Promise<void> {
  for (const change of changes) {
    for (const name of fieldsWrittenBy(change))
      if (typeof name === 'string' && isPlatformField(name) && (await isReal(write, change)))
        await assertMaySet(name);
  }
}
