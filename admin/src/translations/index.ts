import { PLUGIN_ID } from '../plugin-id';
import editor from './editor/en.json';
import screens from './screens/en.json';

const english = { ...editor, ...screens };

export type TextKey = keyof typeof english;

/** A message as Strapi's own components take it. English stands in for a missing translation. */
export const message = (key: TextKey): { id: string; defaultMessage: string } => ({
  id: `${PLUGIN_ID}.${key}`,
  defaultMessage: english[key],
});

export const englishMessages = (): Record<string, string> =>
  Object.fromEntries(Object.entries(english).map(([key, text]) => [`${PLUGIN_ID}.${key}`, text]));
