import type { Core } from '@strapi/strapi';
import type { TenancyConfig } from 'strapi-plugin-tenancy/strapi-server';

export default ({ env }: Core.Config.Shared.ConfigParams) => {
  const smtpPort = env.int('SMTP_PORT');
  const allowedAddresses = env.array('WEBHOOK_ADDRESSES');
  const config: TenancyConfig = {
    storagePrefix: true,
    selfService: true,
    // Without a mail server, staff are shown each link.
    invitations: { mailAdmins: Boolean(smtpPort) },
    // Where the Next.js app in ../site listens. Named, so that it holds in production mode too.
    rootDomains: ['localhost'],
    siteUrl: `http://{slug}.localhost:${env.int('SITE_PORT', 3000)}`,
    // Set it to 127.0.0.1 to let organizations send their webhooks to this machine.
    ...(allowedAddresses && { webhooks: { allowedAddresses } }),
    settingsForm: [
      { path: 'theme.primary', label: 'Main colour', type: 'colour' },
      { path: 'theme.background', label: 'Background', type: 'colour' },
      { path: 'description', label: 'Description', type: 'text' },
    ],
    defaultSettings: {
      description: 'A site of its own, from a shared back end.',
      theme: { primary: '#4945ff', background: '#f6f6f9' },
    },
  };

  return {
    'multi-tenant': { enabled: true, config },
    ...(smtpPort && {
      email: {
        config: {
          provider: 'nodemailer',
          providerOptions: { host: '127.0.0.1', port: smtpPort, ignoreTLS: true },
          settings: { defaultFrom: 'playground@example.test' },
        },
      },
    }),
    graphql: { config: { defaultLimit: 25, maxLimit: 100, depthLimit: 10 } },
  };
};
