import { factories } from '@strapi/strapi';

import { guards } from '../../../guards';

export default factories.createCoreRouter('api::note.note', {
  config: guards({ attribute: 'workspace' }),
});
