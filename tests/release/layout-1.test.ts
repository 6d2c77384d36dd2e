import { config, env, files } from '../fixtures/layout-1/app.cjs';
import { useStoredApp } from './stored-app';
import { describeStoredDatabase } from './stored-database';

describeStoredDatabase(useStoredApp('layout-1', { config, env, files }), {
  ownerless: { 'api::project.project': 1, 'plugin::upload.file': 1 },
  webhookEvents: 14,
  folders: { acme: ['API Uploads', 'Contracts', 'Signed'], globex: ['API Uploads'] },
});
