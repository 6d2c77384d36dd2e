import { factories } from '@strapi/strapi';

import { guards } from '../../../guards';

export default factories.createCoreRouter('api::workspace.workspace', { config: guards() });
