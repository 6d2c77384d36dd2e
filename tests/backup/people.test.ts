import { edited, exportOf, importInto, purgeFrom, unpack } from '../support/archives';
import { GROUP, uniqueName } from '../support/fixtures';
import { refused } from '../support/refusals';
import { uid } from '../support/schemas';
import { app, everything, globex, newCustomer, query } from './backup.setup';

const USER = 'plugin::users-permissions.user';
const PROJECT = uid('project');

const setAddress = ({ id }, email) => query(USER, 'update', { where: { id }, data: { email } });

const seatsIn = async ({ documentId }) =>
  (await app.service('member', 'list', { userGroup: documentId })).map(({ id, role }) => [
    id,
    role,
  ]);

describe('the people of an archive', () => {
  async function linkedToStrangers() {
    const customer = await newCustomer();
    const people = {
      editor: await app.admin({ group: customer.team }),
      rival: await app.admin({ group: globex.team }),
      staff: await app.admin({ actions: 'super' }),
      shopper: await app.user(),
    };
    const { editor, rival, staff, shopper } = people;
    const rows = [
      { createdBy: rival.id, updatedBy: editor.id, lead: globex.member.id },
      { createdBy: staff.id, updatedBy: rival.id, lead: shopper.id },
    ];
    for (const row of rows)
      await query(PROJECT, 'create', { data: { ...row, userGroup: customer.team.id } });
    return { ...customer, ...people };
  }

  async function peopleOf({ documentId }) {
    const populate = ['createdBy', 'updatedBy', 'lead'];
    const where = { userGroup: { documentId } };
    const projects = await query(PROJECT, 'findMany', { where, populate, orderBy: 'id' });
    return projects.map((project) => populate.map((attribute) => project[attribute]?.id));
  }

  it('have no address in it if they are another tenant’s, staff or in no group, and keep their links', async () => {
    const { organization, team, editor, rival, staff, shopper } = await linkedToStrangers();
    const before = await peopleOf(team);

    const { file } = await exportOf(app, organization);
    await purgeFrom(app, organization);
    const report = await importInto(app, file);

    const text = JSON.stringify(await unpack(file));
    const isNamed = ({ email }) => text.includes(email);
    expect([rival, staff, globex.member, shopper].filter(isNamed)).toEqual([]);
    expect(isNamed(editor)).toBe(true);
    expect(report).toMatchObject({ unmatched: [], conflicts: [], lostLinks: [] });
    expect(before.at(-2)).toEqual([rival.id, editor.id, globex.member.id]);
    expect(await peopleOf(team)).toEqual(before);
  });

  it('have their address in it if they are in no group, and all tenants share the users', async () => {
    const { organization, owner, shopper } = await linkedToStrangers();
    const isolate = (on) =>
      app.run((strapi, on) => void strapi.config.set('plugin::multi-tenant.users', on), on);

    await isolate(false);
    const { file } = await exportOf(app, organization).finally(() => isolate(true));

    const text = JSON.stringify(await unpack(file));
    expect([owner, shopper].map(({ email }) => text.includes(email))).toEqual([true, true]);
  });

  it('are never matched by the word that stands for a withheld address', async () => {
    const { organization, team } = await newCustomer();
    await app.user(undefined, undefined, 'withheld');
    const file = await edited(app, (await exportOf(app, organization)).file, ({ links }) => {
      links(PROJECT, 'lead')[0].to = { email: 'withheld', documentId: 'elsewhere' };
    });
    await purgeFrom(app, organization);

    expect(await importInto(app, file, { trustAddresses: true })).toMatchObject({
      unmatched: [],
      lostLinks: [{ attribute: 'lead', reason: 'missing', count: 1 }],
    });
    expect((await peopleOf(team))[0][2]).toBeUndefined();
  });

  it('keep their seat without an address, and are counted if their account is gone', async () => {
    const { organization, team, member, viewer } = await newCustomer();
    for (const person of [member, viewer]) await setAddress(person, null);
    const { file } = await exportOf(app, organization);
    await purgeFrom(app, organization);
    await query(USER, 'delete', { where: { id: member.id } });

    const { lostLinks } = await importInto(app, file);

    expect(await seatsIn(team)).toEqual([[viewer.id, 'viewer']]);
    expect(lostLinks).toContainEqual({
      contentType: GROUP,
      attribute: 'users',
      reason: 'missing',
      count: 1,
    });
  });

  it('keep their seat when someone else takes their old address, which is reported', async () => {
    const { organization, head, owner, member } = await newCustomer();
    const { file } = await exportOf(app, organization);
    await purgeFrom(app, organization);
    const currentEmail = `${uniqueName('new')}@example.test`;
    await setAddress(owner, currentEmail);
    await setAddress(member, `${uniqueName('new')}@example.test`);
    const stranger = await app.user(undefined, undefined, owner.email.toUpperCase());

    const { conflicts, unmatched } = await importInto(app, file, { trustAddresses: true });

    expect(await seatsIn(head)).toEqual([[owner.id, 'owner']]);
    expect(unmatched).toEqual([]);
    expect(conflicts).toEqual([
      {
        email: owner.email,
        kind: 'user',
        account: { documentId: owner.documentId, email: currentEmail },
        heldBy: [stranger.documentId],
      },
    ]);
    expect((await stranger.get('projects')).data ?? []).toEqual([]);
    expect(await owner.read('projects')).toHaveLength(3);
  });
});

describe('a copy without members', () => {
  it('is seen by nobody until the platform adds them, and has the name given', async () => {
    const { organization, team, member, viewer } = await newCustomer();
    const { file } = await exportOf(app, organization);
    await app.service('member', 'remove', { userGroup: team.documentId, user: viewer.id });
    const name = 'Acme, last Monday';

    const copy = await importInto(app, file, { copy: true, members: false, name });

    expect(copy).toMatchObject({ organization: { name }, groups: 2, members: 0, unmatched: [] });
    expect(await member.read('projects')).toHaveLength(3);
    for (const person of [member, viewer])
      expect((await person.in(copy.organization).get('projects')).status).toBe(403);
    const where = { organization: { name }, name: team.name };
    const auditor = await app.user(await query(GROUP, 'findOne', { where }), 'viewer');
    expect(await auditor.read('projects')).toHaveLength(3);
  });

  it.each([{ name: ' ' }, { name: 'x'.repeat(256) }, { name: 'a\0' }, { name: 1 }, { members: 0 }])(
    'is refused with a wrong option (%#)',
    async (options) => {
      const { file } = await exportOf(app, globex.organization);
      const before = await everything();

      await expect(importInto(app, file, { copy: true, ...options })).rejects.toMatchObject(
        refused('INVALID_INPUT')
      );
      expect(await everything()).toEqual(before);
    }
  );
});
