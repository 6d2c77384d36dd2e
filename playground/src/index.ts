import type { Core } from '@strapi/strapi';

import { seed } from './demo/seed';
import { printTour } from './demo/tour';

export default {
  register({ strapi }: { strapi: Core.Strapi }) {
    // Route guards hold only on their routes, so GraphQL would serve every tenant's entries.
    for (const uid of ['api::workspace.workspace', 'api::note.note'])
      strapi.plugin('graphql').service('extension').shadowCRUD(uid).disable();
  },

  async bootstrap({ strapi }: { strapi: Core.Strapi }) {
    const password = process.env.DEMO_PASSWORD;
    if (!password)
      throw new Error('DEMO_PASSWORD is not set. Start the playground with `npm start`.');
    // A detached organization's database has no staff, and is not empty.
    const count = (uid: string) => strapi.db.query(uid).count();
    if ((await count('admin::user')) + (await count('plugin::multi-tenant.organization')) === 0) {
      await strapi.db.transaction(() => seed(strapi, password));
    }
    // After Strapi's own banner, so that the logins are the last thing on the screen.
    strapi.server.httpServer.once('listening', () =>
      setTimeout(() => printTour(strapi, password), 500)
    );
  },
};
