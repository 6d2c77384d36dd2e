import { isRecord } from '../../../common/collections';
import { type AttributeSchema, OWNER_ATTRIBUTE, type TypeSchema } from '../../../common/schemas';
import { isMedia } from '../../../common/uids';
import type { AttributeDescription, ModelDescription } from './format';

type FullAttribute = AttributeSchema & {
  enum?: string[];
  multiple?: boolean;
  repeatable?: boolean;
};

/** Which of these a type has depends on Strapi's version, edition and features. */
const STRAPI_ATTRIBUTES =
  /^(createdAt|updatedAt|publishedAt|firstPublishedAt|createdBy|updatedBy|locale|localizations|strapi_.*)$/;

/**
 * Files and folders have an owning group only if the option `media` is on, and that option may
 * differ between two apps.
 */
export const isOptional = (uid: string, attribute: string): boolean =>
  STRAPI_ATTRIBUTES.test(attribute) || (isMedia(uid) && attribute === OWNER_ATTRIBUTE);

function describeAttribute(attribute: FullAttribute): AttributeDescription {
  const { type, relation, target, component, components, multiple, repeatable } = attribute;
  const choices = attribute.enum ?? components;
  return {
    type,
    ...(type === 'relation' && { relation, target }),
    component,
    many: multiple || repeatable || undefined,
    choices: choices && [...choices].sort(),
  };
}

/**
 * Describes the parts of a schema that decide what its stored values mean. Table names are left
 * out.
 */
export function describeModel(schema: TypeSchema, ownedThrough?: string): ModelDescription {
  const { uid, kind, options, pluginOptions, attributes } = schema;
  return {
    single: kind === 'singleType',
    draftAndPublish: options?.draftAndPublish === true,
    localized: isRecord(pluginOptions?.i18n) && pluginOptions.i18n.localized === true,
    ownedThrough: isMedia(uid) ? undefined : ownedThrough,
    attributes: Object.fromEntries(
      Object.entries(attributes)
        .filter(([name]) => !isOptional(uid, name))
        .map(([name, attribute]) => [name, describeAttribute(attribute)])
    ),
  };
}

interface Difference {
  text: string;
  /** The app has more than the archive, so nothing would be lost. */
  addition: boolean;
}

const shapeOf = ({ type, relation, target, component, many }: AttributeDescription): string =>
  [type, relation, target, component, many && '(several)'].filter(Boolean).join(' ');

function attributeDifferences(
  name: string,
  archived: AttributeDescription | undefined,
  here: AttributeDescription | undefined
): Difference[] {
  if (!here) return [{ text: `"${name}" is only in the archive`, addition: false }];
  if (!archived) return [{ text: `"${name}" is only in this app`, addition: true }];
  if (shapeOf(archived) !== shapeOf(here)) {
    const text = `"${name}" is ${shapeOf(archived)} in the archive, and ${shapeOf(here)} in this app`;
    return [{ text, addition: false }];
  }
  const only = (these: string[] = [], those: string[] = [], addition: boolean): Difference[] =>
    these
      .filter((choice) => !those.includes(choice))
      .map((choice) => ({
        text: `"${name}" allows "${choice}" only in ${addition ? 'this app' : 'the archive'}`,
        addition,
      }));
  return [
    ...only(archived.choices, here.choices, false),
    ...only(here.choices, archived.choices, true),
  ];
}

export function differences(archived: ModelDescription, here: ModelDescription): Difference[] {
  const options = (['single', 'draftAndPublish', 'localized', 'ownedThrough'] as const)
    .filter((key) => archived[key] !== here[key])
    .map((key) => ({
      text: `${key} is ${archived[key] ?? 'not set'} in the archive, and ${here[key] ?? 'not set'} in this app`,
      addition: false,
    }));
  const names = Object.keys({ ...archived.attributes, ...here.attributes });
  return [
    ...options,
    ...names.flatMap((name) =>
      attributeDifferences(name, archived.attributes[name], here.attributes[name])
    ),
  ];
}
