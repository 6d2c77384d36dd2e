import { BULK, exported, given, organization, OWN } from './support';

const readToEnd = async (strapi, organization) => {
  const transfer = strapi.plugin('multi-tenant').service('transfer');
  await (await transfer.download({ organization })).stream.forEach(() => undefined);
};

export const downloads = {
  'GET /api/organizations/:id/archive': [BULK, { id: organization }],
  [`GET ${OWN}/archive`]: [BULK],
  'transfer.download': [BULK, { code: readToEnd, args: [organization] }],
  'transfer.import, replace': [
    BULK,
    async (w) => given({ file: (await exported(w)).file, replace: true, dryRun: true }),
  ],
};
