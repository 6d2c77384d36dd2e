import type { StrapiApp } from '@strapi/strapi/admin';

import { bootstrapEditor, registerEditor } from './editor';
import { PLUGIN_ID } from './plugin-id';
import { registerScreens } from './screens';
import { englishMessages } from './translations';

export default {
  register(app: StrapiApp): void {
    app.registerPlugin({ id: PLUGIN_ID, name: 'Tenancy' });
    registerEditor(app);
    registerScreens(app);
  },

  bootstrap: bootstrapEditor,

  /** English is given for every language. An app's own translations take precedence. */
  async registerTrads({
    locales,
  }: {
    locales: string[];
  }): Promise<Array<{ locale: string; data: Record<string, string> }>> {
    return locales.map((locale) => ({ locale, data: englishMessages() }));
  },
};
