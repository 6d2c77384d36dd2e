import { text, userGroup } from '../support/schemas';

const report = {
  tenancy: { scoped: true },
  attributes: { name: text, userGroup, attachment: { type: 'media', multiple: false } },
};

export const reportsApp = { types: { report } };

/** Acme, whose `frontend` has a report with an attachment. */
export async function customerIn(app) {
  const tenants = await app.acme();
  const [file] = (await tenants.frontend.upload('plan.txt')).body;
  await tenants.frontend.create('reports', { name: 'Plan', attachment: file.id });
  return { ...tenants, file };
}

export const attachmentOf = async (client) =>
  (await client.read('reports', { populate: 'attachment' }))[0].attachment;
