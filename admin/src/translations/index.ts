import { PLUGIN_ID } from '../plugin-id';
import editor from './editor/en.json';
import screens from './screens/en.json';

const english = { ...editor, ...screens };

export type TextKey = keyof typeof english;

type Texts = Record<string, string>;

/** Model-translated: no native speaker has checked them. */
const TRANSLATIONS: Record<string, (() => Array<Promise<{ default: Texts }>>) | undefined> = {
  de: () => [import('./editor/de.json'), import('./screens/de.json')],
  es: () => [import('./editor/es.json'), import('./screens/es.json')],
  fr: () => [import('./editor/fr.json'), import('./screens/fr.json')],
};

/** A message as Strapi's own components take it. English stands in for a missing translation. */
export const message = (key: TextKey): { id: string; defaultMessage: string } => ({
  id: `${PLUGIN_ID}.${key}`,
  defaultMessage: english[key],
});

/** The messages for a locale. English is used where there is no translation. */
export async function messagesIn(locale: string): Promise<Texts> {
  const files = await Promise.all(TRANSLATIONS[locale.split('-')[0]]?.() ?? []);
  const texts: Texts = Object.assign({}, english, ...files.map((file) => file.default));
  return Object.fromEntries(
    Object.entries(texts).map(([key, text]) => [`${PLUGIN_ID}.${key}`, text])
  );
}
