import { isDeepStrictEqual } from 'node:util';

import { isRecord } from '../../common/collections';
import { isNoChange, parseRelationInput } from '../../common/relation-input';
import { ORGANIZATION } from '../../common/uids';
import { bypass } from '../../core/context/bypass';
import { currentAccess } from '../../core/context/current-access';
import { currentScope } from '../../core/context/scope';
import type { Data } from '../../strapi/app/entries';
import { componentsOf } from '../../strapi/host/components';
import { refusal } from '../../strapi/host/errors';
import { host, schemaOf } from '../../strapi/host/host';
import { isPrivate } from '../../strapi/host/private-attributes';
import type { DocumentCall } from '../../strapi/patches/documents';
import { leadsToPrivate } from './platform-fields';

// An owner may save the organization's components, but only the platform may change their private
// attributes. Strapi deletes a component that is not sent back with its id, which would also delete
// its private values.

interface Attribute {
  type: string;
  repeatable?: boolean;
  default?: unknown;
}

/** A component as it is sent or stored, or the organization itself. */
interface Item {
  uid: string;
  values: Data;
}

const attributesOf = (uid: string): Record<string, Attribute> =>
  (schemaOf(uid)?.attributes ?? {}) as Record<string, Attribute>;

const isLink = ({ type }: Attribute): boolean => type === 'relation' || type === 'media';
const isList = ({ type, repeatable }: Attribute): boolean => type === 'dynamiczone' || !!repeatable;
const isComponentField = (uid: string, name: string): boolean => componentsOf(uid, name).length > 0;

const isBlank = (value: unknown): boolean =>
  (value ?? '') === '' || (Array.isArray(value) && value.length === 0);

const isSame = (one: unknown, other: unknown): boolean =>
  (isBlank(one) && isBlank(other)) || isDeepStrictEqual(one, other);

const platformOnly = (name: string, remedy: string): Error =>
  refusal(
    'PLATFORM_ONLY',
    `Only the platform’s staff can change or remove the private values in an organization’s "${name}". ${remedy} In code, use runUnscoped.`
  );

/**
 * Accepts only objects. Strapi would also parse a JSON string, which these checks cannot inspect.
 */
function itemsIn(uid: string, name: string, value: unknown): Item[] {
  const allowed = componentsOf(uid, name);
  const isZone = attributesOf(uid)[name].type === 'dynamiczone';
  return (value === null || value === undefined ? [] : [value].flat()).map((values) => {
    const component = isRecord(values) && (isZone ? values.__component : allowed[0]);
    if (isRecord(values) && allowed.includes(component as string))
      return { uid: component as string, values };
    throw refusal(
      'INVALID_INPUT',
      `"${name}" takes components as objects, of ${allowed.join(', ')}.`
    );
  });
}

/** For a component that does not exist yet, the attribute's default counts as its stored value. */
async function storedValue({ uid, values }: Item, name: string): Promise<unknown> {
  const attribute = attributesOf(uid)[name];
  if (values.id === undefined) return attribute.default;
  if (!isLink(attribute) && !isComponentField(uid, name)) return values[name];
  return bypass('service bookkeeping', () => host().db.query(uid).load(values, name));
}

const storedItems = async (container: Item, name: string): Promise<Item[]> =>
  itemsIn(container.uid, name, await storedValue(container, name));

async function isUnchanged(stored: Item, name: string, sent: unknown): Promise<boolean> {
  const { uid } = stored;
  if (isComponentField(uid, name)) {
    const [before, after] = [await storedItems(stored, name), itemsIn(uid, name, sent)];
    const keys = (items: Item[]): string => items.map((one) => [one.uid, one.values.id]).join();
    if (keys(before) !== keys(after)) return false;
    for (const [index, { uid: inner, values }] of after.entries())
      for (const field of Object.keys(attributesOf(inner)).filter((one) => one in values))
        if (!(await isUnchanged(before[index], field, values[field]))) return false;
    return true;
  }
  const value = await storedValue(stored, name);
  if (!isLink(attributesOf(uid)[name])) return isSame(value, sent);
  const input = parseRelationInput(sent);
  if (!('set' in input)) return isNoChange(input);
  return (
    input.set.map(({ id }) => id).join() ===
    ([value ?? []].flat() as Data[]).map(({ id }) => id).join()
  );
}

/** Whether deleting the components in this attribute would lose what the platform has set. */
async function containsPrivateValues(stored: Item, name: string): Promise<boolean> {
  if (isPrivate(stored.uid, name)) {
    const value = await storedValue(stored, name);
    return !isBlank(value) && !isSame(value, attributesOf(stored.uid)[name].default);
  }
  if (!leadsToPrivate(stored.uid, name)) return false;
  for (const item of await storedItems(stored, name)) if (await hasPrivateValues(item)) return true;
  return false;
}

async function hasPrivateValues(stored: Item): Promise<boolean> {
  for (const name of Object.keys(attributesOf(stored.uid)))
    if (await containsPrivateValues(stored, name)) return true;
  return false;
}

/**
 * A component that is sent without an id replaces the stored one. This turns the replacement into
 * an update that resets the omitted attributes, so that the private values survive.
 */
async function inPlaceOf(stored: Item, sent: Data): Promise<Data> {
  const values: Data = { ...sent, id: stored.values.id };
  for (const [name, attribute] of Object.entries(attributesOf(stored.uid))) {
    if (values[name] !== undefined || isPrivate(stored.uid, name)) continue;
    if (!(await containsPrivateValues(stored, name)))
      values[name] = isList(attribute) ? [] : (attribute.default ?? null);
  }
  return values;
}

/**
 * Finds the item, among those sent without an id, that replaces a dropped component. If one of its
 * type was dropped and one was sent, they match. Otherwise their public values must be equal.
 */
function successorOf({ uid, values }: Item, unnamed: Item[], dropped: Item[]): Item | undefined {
  const ofKind = (items: Item[]): Item[] => items.filter((item) => item.uid === uid);
  if (ofKind(dropped).length === 1 && ofKind(unnamed).length === 1) return ofKind(unnamed)[0];
  const open = Object.keys(attributesOf(uid)).filter(
    (name) => name in values && !isPrivate(uid, name)
  );
  return ofKind(unnamed).find((item) =>
    open.every((name) => isSame(values[name], item.values[name]))
  );
}

async function checkedItems(container: Item, name: string, value: unknown): Promise<unknown> {
  const keyOf = ({ uid, values }: Item): string => `${uid} ${String(values.id)}`;
  const sent = itemsIn(container.uid, name, value);
  const stored = new Map((await storedItems(container, name)).map((item) => [keyOf(item), item]));
  const named = new Set(sent.map(keyOf));
  const dropped = [...stored.values()].filter((item) => !named.has(keyOf(item)));
  for (const item of dropped) {
    if (!(await hasPrivateValues(item))) continue;
    const unnamed = sent.filter(({ values }) => isBlank(values.id));
    const successor = successorOf(item, unnamed, dropped);
    if (!successor) throw platformOnly(name, 'Send each of its components back with its id.');
    successor.values = await inPlaceOf(item, successor.values);
  }
  const checked: Data[] = [];
  for (const item of sent)
    checked.push(
      await checkedData(stored.get(keyOf(item)) ?? { ...item, values: {} }, item.values)
    );
  return Array.isArray(value) ? checked : (checked[0] ?? value);
}

async function checkedData(stored: Item, sent: Data): Promise<Data> {
  const { uid } = stored;
  const data = { ...sent };
  for (const name of Object.keys(attributesOf(uid))) {
    // The organization's other attributes are checked where its row is written.
    if (sent[name] === undefined || (uid === ORGANIZATION && !isComponentField(uid, name)))
      continue;
    if (isPrivate(uid, name)) {
      const isNew = stored.values.id === undefined;
      // Only the admin panel shows private values. Elsewhere, accepting an unchanged one would let
      // the caller guess it.
      const mayRepeat = isNew || currentScope().caller.kind === 'adminUser';
      if (
        !mayRepeat ||
        !((isNew && isBlank(sent[name])) || (await isUnchanged(stored, name, sent[name])))
      )
        throw platformOnly(name, 'Leave it out.');
      delete data[name];
    } else if (leadsToPrivate(uid, name)) data[name] = await checkedItems(stored, name, sent[name]);
  }
  return data;
}

/**
 * Adjusts the parameters of a tenant's Document Service update, so that private values are kept.
 */
export async function keepingPrivateComponents(
  { uid, action }: DocumentCall,
  params: DocumentCall['params']
): Promise<DocumentCall['params']> {
  const { documentId, data } = params;
  if (uid !== ORGANIZATION || action !== 'update' || !isRecord(data)) return params;
  const concerned = Object.keys(data).some((name) => leadsToPrivate(uid, name));
  if (!concerned || (await currentAccess()).platform) return params;
  const values = await host().db.query(uid).findOne({ where: { documentId } });
  return values ? { ...params, data: await checkedData({ uid, values }, data) } : params;
}
