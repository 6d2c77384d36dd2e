import type { Core } from '@strapi/strapi';

export default ({ env }: Core.Config.Shared.ConfigParams) => ({
  auth: { secret: env('ADMIN_JWT_SECRET') },
  apiToken: { salt: env('API_TOKEN_SALT') },
  transfer: { token: { salt: env('TRANSFER_TOKEN_SALT') } },
  secrets: { encryptionKey: env('ENCRYPTION_KEY') },
  // The browser tests sign in more often than Strapi allows by default.
  rateLimit: { enabled: !env('DATABASE_FILENAME') },
  watchIgnoreFiles: ['**/site/**'],
  flags: { nps: false, promoteEE: false },
});
