import { PLUGIN_ID } from '../plugin-id';
import activity from './activity/en.json';
import downloads from './downloads/en.json';
import editor from './editor/en.json';
import roles from './roles/en.json';
import screens from './screens/en.json';
import viewAs from './view-as/en.json';
import webhooks from './webhooks/en.json';

const english = {
  ...editor,
  ...screens,
  ...activity,
  ...downloads,
  ...roles,
  ...viewAs,
  ...webhooks,
};

export type TextKey = keyof typeof english;

type Texts = Record<string, string>;

/** Model-translated: no native speaker has checked them. */
const TRANSLATIONS: Record<string, (() => Promise<{ default: Texts }>) | undefined> = {
  de: () => import('./de'),
  es: () => import('./es'),
  fr: () => import('./fr'),
};

/** A message as Strapi's own components take it. English stands in for a missing translation. */
export const message = (key: TextKey): { id: string; defaultMessage: string } => ({
  id: `${PLUGIN_ID}.${key}`,
  defaultMessage: english[key],
});

/** The messages for a locale. English is used where there is no translation. */
export async function messagesIn(locale: string): Promise<Texts> {
  const translated = await TRANSLATIONS[locale.split('-')[0]]?.();
  const texts: Texts = { ...english, ...translated?.default };
  return Object.fromEntries(
    Object.entries(texts).map(([key, text]) => [`${PLUGIN_ID}.${key}`, text])
  );
}
