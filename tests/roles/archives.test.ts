import { exportOf, importInto, purgeFrom } from '../support/archives';
import { uniqueName } from '../support/fixtures';
import { app, define, only, outcome, ROLES, TRANSLATOR, userWith } from './roles.setup';

const rolesOf = ({ documentId }) => app.service('role', 'list', { organization: documentId });
const countRoles = ({ documentId }) =>
  app.run(
    (strapi, organization) =>
      strapi.db.query('plugin::multi-tenant.custom-role').count({ where: { organization } }),
    documentId
  );

async function withAuthor() {
  const { organization, frontend } = await app.acme();
  const author = await userWith(organization, frontend.group, [
    only('page', 'create', 'update', 'publish'),
  ]);
  return { organization, author, ...(await exportOf(app, organization)) };
}

const mayCreate = async (who) => [
  outcome(await who.post('pages', {})),
  outcome(await who.post('projects', {})),
];

it('are purged with their organization, and restored with their holders', async () => {
  const { file, author } = await withAuthor();
  const organization = { documentId: author.role.organization };

  await purgeFrom(app, organization);
  expect(await countRoles(organization)).toBe(0);
  await importInto(app, file);

  expect(await author.read(ROLES)).toEqual([author.role]);
  expect(await mayCreate(author)).toEqual(['ok', 'ROLE_TOO_LOW']);
});

it('are a copy’s own, and narrow the same people there', async () => {
  const { file, author } = await withAuthor();

  const { organization: copy } = await importInto(app, file, {
    copy: true,
    members: true,
    slug: uniqueName('copy'),
  });

  const [role] = await rolesOf(copy);
  expect(role.documentId).not.toBe(author.role.documentId);
  expect(await mayCreate(author.in(copy))).toEqual(['ok', 'ROLE_TOO_LOW']);
});

it('go into a template’s copy, without people', async () => {
  const template = await app.service('organization', 'provision', {
    name: uniqueName('Template'),
    isTemplate: true,
  });
  const { name, permissions } = await define(template, TRANSLATOR);
  const holder = await userWith(template, template.userGroups[0], []);

  const copy = await app.service('organization', 'provision', {
    name: uniqueName('Copy'),
    template: template.documentId,
  });

  expect(await rolesOf(copy)).toMatchObject([{ name, permissions }, { name: holder.role.name }]);
  expect(await app.service('member', 'list', { userGroup: copy.userGroups[0].documentId })).toEqual(
    []
  );
});
