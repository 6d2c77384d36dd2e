import type { StrapiApp } from '@strapi/strapi/admin';

import { bootstrapEditor, registerEditor } from './editor';
import { PLUGIN_ID } from './plugin-id';
import { registerScreens } from './screens';
import { messagesIn } from './translations';

export default {
  register(app: StrapiApp): void {
    app.registerPlugin({ id: PLUGIN_ID, name: 'Tenancy' });
    registerEditor(app);
    registerScreens(app);
  },

  bootstrap: bootstrapEditor,

  /** An app's own translations take precedence. */
  async registerTrads({
    locales,
  }: {
    locales: string[];
  }): Promise<Array<{ locale: string; data: Record<string, string> }>> {
    return Promise.all(locales.map(async (locale) => ({ locale, data: await messagesIn(locale) })));
  },
};
