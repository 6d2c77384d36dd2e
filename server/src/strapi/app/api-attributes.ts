import type { AttributeSchema } from '../../common/schemas';
import { strapiUtils } from '../host/errors';
import { internals } from '../host/host';
import { isPrivate } from '../host/private-attributes';

export interface ApiAttribute extends AttributeSchema {
  name: string;
  enum?: string[];
  multiple?: boolean;
  readable: boolean;
  writable: boolean;
}

/** A type's attributes, including any that the app added, as the content API treats them. */
export function apiAttributesOf(uid: string): ApiAttribute[] {
  const model = internals().getModel(uid);
  return Object.entries<AttributeSchema>(model.attributes).map(([name, attribute]) => ({
    ...attribute,
    name,
    readable: attribute.type !== 'password' && !isPrivate(uid, name),
    writable: strapiUtils().contentTypes.isWritableAttribute(model, name),
  }));
}
