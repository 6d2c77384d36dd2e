export const READ = 'plugin::multi-tenant.organizations.read';
export const MANAGE = 'plugin::multi-tenant.organizations.manage';
export const TOKENS = 'plugin::multi-tenant.organizations.tokens';
export const DELETE = 'plugin::multi-tenant.organizations.delete';
export const INSPECT = 'plugin::multi-tenant.isolation.read';

export const manage = (path) => `/multi-tenant/manage/${path}`;

/** A route of one organization's screen. */
export const at = (organization, path = '') =>
  manage(`organizations/${organization.documentId}${path && `/${path}`}`);

export function previewFile(client, organization, content, query) {
  const body = new FormData();
  body.append('files', new Blob([content]), 'people.csv');
  return client.send('POST', at(organization, 'invitations/preview'), { query, body });
}
