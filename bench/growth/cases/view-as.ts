import { ONE, organization } from './support';

export const viewAs = {
  'GET /editor/view-as': [
    ONE,
    (w) => ({
      as: w.staff.with({
        'X-Tenant-ID': organization,
        'X-Tenant-View-As': `adminUser:${w.editor.id}`,
      }),
    }),
  ],
  'scope.runAs, viewing': [
    ONE,
    (w) => ({
      args: [
        { viewAs: { adminUser: w.editor.id }, organization },
        (strapi = globalThis.strapi) => strapi.documents('api::task.task').findFirst(),
      ],
    }),
  ],
};
