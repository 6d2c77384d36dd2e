import { createAdmin, GROUPS, staffClient } from '../editor-support';

export const EDITOR = 'editor@acme.test';
// Not the first super admin, whose screens Strapi covers with a guided tour.
export const STAFF = 'staff@example.test';
export const textFile = (name) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(name) });

export let staff, groups;

/** Gives the seeded organizations an editor and files. For `beforeAll`: it runs once in a worker. */
export async function prepareAcme({ playwright, baseURL }) {
  if (staff) return;
  staff = await staffClient(playwright, baseURL);
  const { results } = await staff('GET', `${GROUPS}?pageSize=100&sort=id:DESC`);
  groups = Object.fromEntries(results.map((group) => [group.name, group.documentId]));

  // Playwright runs this again after a failed test.
  if ((await staff('GET', `/admin/users?filters[email]=${EDITOR}`)).data.results.length > 0) return;
  await createAdmin(staff, STAFF, 'Super Admin');
  const account = await createAdmin(staff, EDITOR, 'Editor');
  await staff('PUT', `${GROUPS}/${groups.Engineering}`, {
    data: { adminUsers: { connect: [account.documentId] } },
  });
  for (const organization of ['acme', 'globex']) {
    await staff('POST', '/upload', {
      headers: {
        'X-Tenant-ID': organization,
        'X-Tenant-Group': groups[organization === 'acme' ? 'Engineering' : 'Globex'],
      },
      multipart: { files: textFile(`${organization}-prices.txt`) },
    });
  }
}
